"""The normalization methods. They work on plain words and arrays, and know nothing of spaCy's Doc."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from ..errors import ModelError

if TYPE_CHECKING:
    from ..resources.store import Resources
    from .shared.protocol import Method

# Each class is named, not imported, so that a pipeline pays only for the method that it uses.
METHODS = {
    "ensemble": "spacy_unlol.methods.ensemble.method:Ensemble",
    "unlol": "spacy_unlol.methods.unlol.method:UnlolMethod",
    "graph": "spacy_unlol.methods.graph.method:GraphMethod",
    "syllable": "spacy_unlol.methods.syllable.method:SyllableMethod",
    "crf": "spacy_unlol.methods.crf.method:CrfMethod",
}


def load_method(name: str, resources: "Resources") -> "Method":
    """Build the named method from a model's files. Raises ModelError if the model was not trained for it."""
    if f"{name}.npz" not in resources.archive:
        raise ModelError(
            f"This pipeline has no trained {name} method: {name}.npz is not among its files. "
            "Choose another `method`, or train this one (see docs/training.md)."
        )
    return resolve_name(METHODS[name])(resources)

"""The normalization methods. They work on plain words and arrays, and know nothing of spaCy's Doc."""

from pkgutil import resolve_name
from typing import TYPE_CHECKING

from ..errors import ModelError

if TYPE_CHECKING:
    from ..resources.archive import Archive
    from ..resources.store import Resources
    from .shared.protocol import Method, Options

# Each class is named, not imported, so that a pipeline pays only for the method that it uses.
METHODS = {
    "ensemble": "spacy_unlol.methods.ensemble.method:Ensemble",
    "unlol": "spacy_unlol.methods.unlol.method:UnlolMethod",
    "graph": "spacy_unlol.methods.graph.method:GraphMethod",
    "syllable": "spacy_unlol.methods.syllable.method:SyllableMethod",
    "crf": "spacy_unlol.methods.crf.method:CrfMethod",
    "transformer": "spacy_unlol.methods.transformer.method:TransformerMethod",
}
LEGACY_ENSEMBLE = "spacy_unlol.methods.legacy_ensemble.method:LegacyEnsemble"
CONVENTIONS = ("standard", "multilexnorm")
# What we trained of the transformer method, and the pretrained encoder. Saving knows them without PyTorch.
TRANSFORMER_FILE, ENCODER_FILE = "transformer.arrays", "encoder.arrays"


def has_method(name: str, archive: "Archive") -> bool:
    """Whether a model's files hold the named method."""
    return f"{name}.npz" in archive or f"{name}.arrays" in archive


def load_method(name: str, resources: "Resources", options: "Options") -> "Method":
    """Build the named method from a model's files. Raises ModelError if the model was not trained for it."""
    if not has_method(name, resources.archive):
        raise ModelError(
            f"This pipeline has no trained {name} method. "
            "Choose another `method`, or train this one (see docs/training.md)."
        )
    if name in ("ensemble", "transformer") and "ensemble.arrays" in resources.archive:
        return resolve_name(METHODS[name])(resources, options)
    method = resolve_name(LEGACY_ENSEMBLE if name == "ensemble" else METHODS[name])(resources)
    if not options.vocabulary:
        return method
    from .shared.vocabulary import WithVocabulary

    return WithVocabulary(method, options.vocabulary, resources.lexicon)

"""Loading the English pipeline that our figures are set beside."""

import importlib
import importlib.metadata

from spacy.language import Language

from ..errors import UnlolError

ENGLISH = "en_core_web_sm"


def load_english() -> Language:
    """The model may be installed under a longer name, as copies on package indexes are."""
    for name in sorted(importlib.metadata.packages_distributions()):
        if name.startswith(ENGLISH):
            return importlib.import_module(name).load()
    raise UnlolError(f"{ENGLISH} is not installed. Run: python -m spacy download {ENGLISH}")

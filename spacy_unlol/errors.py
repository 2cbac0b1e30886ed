"""The errors that a user can cause and mend."""

import importlib
from types import ModuleType


class UnlolError(ValueError):
    """Bad input or settings. The message names the cause and the remedy."""


class ModelError(UnlolError):
    """A saved model is missing, damaged or too new."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise UnlolError(
            f"This needs {module}, which failed to import ({error}). "
            f'In the spacy_unlol checkout, run: pip install ".[{extra}]"'
        ) from None

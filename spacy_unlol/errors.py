"""The errors that a user can cause and mend."""

import importlib
from types import ModuleType


class UnlolError(ValueError):
    """Bad input or settings. The message names the cause and the remedy."""


class ModelError(UnlolError):
    """A saved model is missing, damaged or too new."""


class SetupError(UnlolError):
    """The machine lacks something, such as a package or disk space. The input and the model may well be sound."""


def check_setting(name: str, value: object, valid: bool, wanted: str) -> None:
    """Unless `valid`, raise an UnlolError that names the setting, what it must be and what it is."""
    if not valid:
        raise UnlolError(f"The setting `{name}` must be {wanted}. Got {value!r}.")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SetupError(
            f"This needs {module}, which failed to import ({error}). "
            f'In the spacy_unlol checkout, run: pip install ".[{extra}]"'
        ) from None

"""Choosing the code that suits the format of a model's files."""

from ..resources.store import Resources
from .decide import Decider
from .settings import Settings


def load_decider(resources: Resources, settings: Settings) -> Decider:
    """The `decide` stage for this model."""
    if resources.is_format_1:
        from .format_1 import Format1Decider

        return Format1Decider(resources, settings)
    return Decider(resources, settings)

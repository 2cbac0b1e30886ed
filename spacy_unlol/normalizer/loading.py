"""Choosing the code and the files that suit a model, whichever release saved it."""

from functools import cache

from ..en import BUNDLED_MODEL
from ..resources.archive import Archive
from ..resources.store import Resources
from .decide import Decider
from .settings import Settings


@cache
def bundled_resources() -> Resources:
    """The model that ships with the package. Each of its files is read when it is first needed."""
    return Resources(Archive.from_disk(BUNDLED_MODEL, lazy=True))


def resources_with(name: str, resources: Resources) -> Resources:
    """The model itself if it has the file of an optional step, and otherwise the bundled one."""
    return resources if name in resources.archive else bundled_resources()


def load_decider(resources: Resources, settings: Settings) -> Decider:
    """The `decide` stage for this model."""
    if resources.is_format_1:
        from .format_1 import Format1Decider

        return Format1Decider(resources, settings)
    return Decider(resources, settings)

"""Choosing the code and the files that suit a model, whichever release saved it."""

from functools import cache

from ..en import BUNDLED_MODEL
from ..methods import ENCODER_FILE, TRANSFORMER_FILE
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


def with_transformer(resources: Resources) -> Resources:
    """The model, with the bundled adapters and heads if it has an ensemble for them and none of its own."""
    if TRANSFORMER_FILE in resources.archive or "ensemble.arrays" not in resources.archive:
        return resources
    return resources.plus({TRANSFORMER_FILE: bundled_resources().archive.read(TRANSFORMER_FILE)})


def self_contained(resources: Resources, settings: Settings) -> Resources:
    """The model with all that its method needs, so that once it is saved it needs no network and no other folder."""
    if settings.method != "transformer" or ENCODER_FILE in resources.archive:
        return resources
    from ..methods.transformer.model import TransformerModel
    from ..methods.transformer.pretrained import fetch_encoder

    resources = with_transformer(resources)
    source = resources.get(TRANSFORMER_FILE, TransformerModel.from_bytes).source
    return resources.plus({ENCODER_FILE: fetch_encoder(source, settings.encoder).to_bytes()})


def load_decider(resources: Resources, settings: Settings) -> Decider:
    """The `decide` stage for this model."""
    if resources.is_format_1:
        from .format_1 import Format1Decider

        return Format1Decider(resources, settings)
    return Decider(resources, settings)

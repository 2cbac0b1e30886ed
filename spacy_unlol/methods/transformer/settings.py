"""What a training config can set for the transformer method."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class TransformerSettings(MethodSettings):
    """The `[method]` section of a transformer's config."""

    start: str = (
        "trained"  # the pipeline's or the bundled model is tuned further; "pretrained" makes a new one
    )
    encoder: str = ""  # a folder with the pretrained encoder, or for a new model also its name on the hub
    revision: str = "main"  # of that name
    rank: int = 32  # of a new model's adapters
    epochs: int = 3
    learning_rate: float = 0.0001
    batch_subwords: int = 512
    easy_share: float = (
        1.0  # how many of the messages are read that the default method has right and is sure of
    )
    seen_by_ensemble: bool = False  # whether the pipeline's ensemble was trained on these same labels
    synthetic_weight: float = 0.0  # what a synthetic error counts beside a labelled one
    threshold: float | None = None  # None keeps that of the model that is tuned
    seed: int = 0

    def __post_init__(self) -> None:
        self.require("start", self.start in ("trained", "pretrained"), "trained or pretrained")
        is_named = bool(self.encoder) or self.start == "trained"
        self.require("encoder", is_named, "a name on the Hugging Face hub or a folder, for a new model")
        self.require_positive("rank", "epochs", "batch_subwords")
        self.require("learning_rate", self.learning_rate > 0, "above 0")
        self.require("easy_share", 0 < self.easy_share <= 1, "above 0 and at most 1")
        is_chance = isinstance(self.threshold, int | float) and 0 <= self.threshold <= 1
        self.require("threshold", self.threshold is None or is_chance, "a number from 0 to 1, or null")

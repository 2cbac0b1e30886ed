"""What a training config can set for the ensemble."""

from dataclasses import dataclass

from ..config import FromDict


@dataclass(frozen=True)
class EnsembleSettings(FromDict):
    tables: bool = True  # use the model-written shorthand, acronym and new-word tables
    acronyms: bool = False  # offer acronyms' expansions, for labels that expand them
    synthetic_weight: float = 0.3  # what a word of a synthetic message counts beside a labelled one
    without: tuple[str, ...] = ()  # feature groups to leave out, for ablations
    networks: int = 5
    hidden: tuple[int, ...] = (96, 48)
    epochs: int = 12
    dropout: float = 0.15
    metric: str = "err"  # what the threshold is chosen for: err or f1
    threshold: float | None = None  # None chooses it on the dev data
    seed: int = 0

    def __post_init__(self) -> None:
        self.require("metric", self.metric in ("err", "f1"), "err or f1")
        self.require_positive("networks", "epochs")

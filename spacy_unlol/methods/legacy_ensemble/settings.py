"""The settings that a model of format 1 was trained with."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class LegacySettings(MethodSettings):
    tables: bool = True  # use the model-written shorthand, acronym and new-word tables
    acronyms: bool = False  # offer acronyms' expansions, for labels that expand them
    synthetic_weight: float = 0.3  # what a word of a synthetic message counts beside a labelled one
    leaning: float = 0.5  # from 0, the labels' norm, to 1, the synthetic one in which every slip is corrected
    without: tuple[str, ...] = ()  # feature groups to leave out, for ablations
    networks: int = 8  # trained on the labels, then distilled into one
    hidden: tuple[int, ...] = (64, 32)
    epochs: int = 10
    dropout: float = 0.15
    metric: str = "err"  # what the threshold is chosen for: err or f1
    threshold: float | None = None  # None chooses it on the dev data
    seed: int = 0

    def __post_init__(self) -> None:
        self.require("metric", self.metric in ("err", "f1"), "err or f1")
        self.require_positive("networks", "epochs")

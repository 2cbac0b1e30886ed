"""What a training config can set for the ensemble."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class EnsembleSettings(MethodSettings):
    """The `[method]` section of an ensemble's config."""

    tables: bool = True  # use the model-written shorthand, acronym and new-word tables
    general_words: bool = False  # know the words of `general_words.tsv.gz`, and their frequencies
    acronyms: bool = False  # learn and offer acronyms' expansions, for labels that expand them
    synthetic_weight: float = 0.3  # what a word of a synthetic message counts beside a labelled one
    leaning: float = 0.5  # has no effect; configs written for format 1 may set it
    without: tuple[str, ...] = ()  # feature groups to leave out, for ablations
    networks: int = 4  # the last ranker is their mean
    hidden: tuple[int, ...] = (128, 64)
    epochs: int = 4
    dropout: float = 0.1
    gap_examples: int = 100_000_000  # the most that the cloze model learns from; a small corpus gives fewer
    metric: str = "err"  # what the threshold is chosen for: err or f1
    threshold: float | None = None  # None chooses it on the dev data
    seed: int = 0

    def __post_init__(self) -> None:
        self.require("metric", self.metric in ("err", "f1"), "err or f1")
        self.require("hidden", len(self.hidden) > 0, "a list of one or more layer sizes")
        self.require_positive("networks", "epochs", "gap_examples")

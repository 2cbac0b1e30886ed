"""What a training config can set for the graph method. The defaults are the paper's."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class GraphSettings(MethodSettings):
    max_distance: int = 3
    min_frequency: int = 8  # a node must be more frequent than this
    max_tokens: int = 8_000_000  # of the corpus to tag
    max_edits: int = 2
    max_phonetic_edits: int = 1
    edit_weight: float = 0.5  # λ
    frequency_weight: float = 0.5  # β
    min_score: float = 1.5  # below it the method abstains: higher trades recall for precision
    own_table: bool = True  # use the model-written shorthand table as a slang dictionary
    # Beyond the paper:
    association_weight: float = 0.0  # of the edges' mutual information
    channel_weight: float = 0.0  # of UNLOL's posterior, whose candidates then join in
    keep_weight: float = 0.0  # of UNLOL's posterior for keeping the word, when no targets are given
    threshold: float = 0.5

    def __post_init__(self) -> None:
        self.require_positive("max_distance", "max_tokens")

    @property
    def shape(self) -> list[int]:
        """The settings that the stored graph depends on."""
        return [self.max_distance, self.min_frequency, self.max_tokens]

"""What a training config can set for the graph method. The defaults are the paper's."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class GraphSettings(MethodSettings):
    """The `[method]` section of a config with `name = "graph"`."""

    max_distance: int = 3  # how many words apart an edge's ends may be
    min_frequency: int = 8  # a node must be more frequent than this
    max_tokens: int = 8_000_000  # of the corpus to tag
    max_edits: int = 2  # between a word and a candidate
    max_phonetic_edits: int = 1  # between their Double Metaphone keys; either limit admits a candidate
    edit_weight: float = 0.5  # λ: of edit similarity in the lexical score
    frequency_weight: float = 0.5  # β: of a candidate's frequency in the contextual score
    min_score: float = 1.5  # below it the method abstains: higher trades recall for precision
    own_table: bool = True  # use the model-written shorthand table as a slang dictionary
    # Beyond the paper:
    association_weight: float = 0.0  # of the edges' mutual information
    channel_weight: float = 0.0  # of UNLOL's posterior, whose candidates then join in
    keep_weight: float = 0.0  # of UNLOL's posterior for keeping the word, when no targets are given
    threshold: float = 0.5  # the least confidence at which a word is changed

    def __post_init__(self) -> None:
        self.require_positive("max_distance", "max_tokens")

    @property
    def shape(self) -> list[int]:
        """The settings that the stored graph depends on."""
        return [self.max_distance, self.min_frequency, self.max_tokens]

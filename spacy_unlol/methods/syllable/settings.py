"""What a training config can set for the syllable method. The defaults are the paper's."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class SyllableSettings(MethodSettings):
    """The `[method]` section of a config with `name = "syllable"`."""

    orthographic_weight: float = 0.7  # λ: spelling's share of the potential; sound has the rest
    segmentations: int = 16  # how many ways to cut a word into syllables are tried
    keep_score: float = -10.0  # ln P(word | unknown class): the paper is always told which words to change
    # Beyond the paper:
    consonant_penalty: float | None = None  # a finite cost for consonants outside the rules
    syllable_weight: float = 1.0  # of the syllables' score, beside the channel's
    channel_weight: float = 0.0  # of UNLOL's channel, whose candidates then join in
    own_table_bonus: float = 0.0  # for a form in the model-written shorthand table
    threshold: float = 0.5  # the least confidence at which a word is changed

    def __post_init__(self) -> None:
        self.require("orthographic_weight", 0 <= self.orthographic_weight <= 1, "from 0 to 1")
        self.require_positive("segmentations")

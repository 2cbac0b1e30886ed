"""What a training config can set for the syllable method. The defaults give the paper's method."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class SyllableWeights(MethodSettings):
    """The `[method.weights]` section. Pipelines that were saved without one rely on these defaults."""

    # In training: the score of a standard word as a noisy word's source.
    transitions: float = 0.6  # ln P(noisy word | source)
    vector_similarity: float = 10.0  # the cosine of the two words' vectors
    source_frequency: float = 0.45  # ln(1 + its count)
    # In training: the score of the noisy word as a word of its own, such as a name.
    own: float = 6.2
    own_letters: float = 0.15  # its log probability under a character model of the standard words
    own_frequency: float = 0.7  # ln(1 + its count)
    own_capitals: float = 4.0  # the share of its uses that have them
    # In decoding: what is added to `keep_score`.
    keep_length: float = -1.4
    keep_own_word: float = 2.0  # its log odds of being a word of its own, as training found them
    keep_capitals: float = 9.3  # the share of its uses that have them


@dataclass(frozen=True)
class SyllableSettings(MethodSettings):
    """The `[method]` section of a config with `name = "syllable"`."""

    orthographic_weight: float = 0.7  # λ: spelling's share of the potential; sound has the rest
    segmentations: int = 16  # how many ways to cut a word into syllables are tried
    keep_score: float = -10.0  # ln P(word | unknown class): the paper is always told which words to change
    # Beyond the paper:
    learning_rounds: int = 0  # passes that learn the syllables' transitions, which then replace the potential
    cut_syllables: bool = True  # false learns and scores each word as one unit, to show what syllables add
    weights: Mapping[str, float] | None = None  # `SyllableWeights`, for the learned transitions
    consonant_penalty: float | None = None  # a finite cost for consonants outside the rules
    syllable_weight: float = 1.0  # of the syllables' score, beside the language model's and any channel's
    channel_weight: float = 0.0  # of UNLOL's channel, whose candidates then join in
    own_table_bonus: float = 0.0  # for a form in the model-written shorthand table
    threshold: float = 0.5  # the least confidence at which a word is changed

    def __post_init__(self) -> None:
        self.require("orthographic_weight", 0 <= self.orthographic_weight <= 1, "from 0 to 1")
        self.require_positive("segmentations")
        self.require("learning_rounds", self.learning_rounds >= 0, "at least 0")
        if self.weights is not None:
            self.require("weights", isinstance(self.weights, Mapping), "a [method.weights] section")
            SyllableWeights.from_dict(self.weights)
        if self.learning_rounds:
            for name in ("channel_weight", "own_table_bonus"):
                self.require(name, not getattr(self, name), "0 unless learning_rounds is 0")
        else:
            self.require("cut_syllables", self.cut_syllables, "true while learning_rounds is 0")

    @property
    def all_weights(self) -> SyllableWeights:
        """The `weights`, with the default for each that they leave out."""
        return SyllableWeights.from_dict(self.weights or {})

"""What a training config can set for the graph method. The defaults are the paper's."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class Weights(MethodSettings):
    """The `[method.weights]` section: what each feature adds to a form's score, or to that of keeping the word."""

    # Lexical. Most compare the words without their apostrophes and doubled letters, and with digits read aloud.
    similarity: float = 0.0  # the paper's: common-subsequence ratio over skeleton distance
    edit_similarity: float = 0.0  # of the words as they are written
    edits: float = 0.0
    extra_letters: float = 0.0  # of the written word, outside the common subsequence
    missing_letters: float = 0.0  # the same of the form
    shared_start: float = 0.0  # how many letters
    sound_distance: float = 0.0  # between Double Metaphone keys
    same_letters: float = 0.0
    lengthened: float = 0.0  # the same letters, one of which is written three times or more
    # External.
    dictionary: float = 0.0  # the form is in a slang dictionary, or is a transliteration
    # From the nodes.
    frequency: float = 0.0  # ln P(form)
    tag: float = 0.0  # ln P(the written word's tag | form)
    # From the edges.
    association: float = 0.0  # mutual information with each neighbour in the message, over its distance
    likeness: float = 0.0  # the distributional similarity of the form and the written word
    # Of keeping the word, when no targets are given.
    keep: float = 0.0
    keep_association: float = 0.0  # of the written word itself
    keep_frequency: float = 0.0  # ln(1 + its count)
    keep_capitals: float = 0.0  # the share of its uses that have them
    keep_listed: float = 0.0  # the word list has it
    keep_length: float = 0.0
    keep_name: float = 0.0  # it has a capital inside a sentence
    keep_tag: float = 0.0  # it is tagged as a proper noun, interjection, abbreviation or numeral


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
    weights: Mapping[str, float] | None = None  # `Weights`, in place of the paper's sum and every `*_weight`
    rare_frequency: int = 0  # a noisy node up to this frequent keeps the edges that were seen once
    use_edges: bool = True  # false leaves out all that the edges give, to show what they add
    association_weight: float = 0.0  # of the edges' mutual information
    channel_weight: float = 0.0  # of UNLOL's posterior, whose candidates then join in
    keep_weight: float = 0.0  # of UNLOL's posterior for keeping the word, when no targets are given
    threshold: float = 0.5  # the least confidence at which a word is changed

    def __post_init__(self) -> None:
        self.require_positive("max_distance", "max_tokens")
        if self.weights is not None:
            self.require("weights", isinstance(self.weights, Mapping), "a [method.weights] section")
            Weights.from_dict(self.weights)
            for name in ("association_weight", "channel_weight", "keep_weight"):
                self.require(name, not getattr(self, name), "0 where there is a [method.weights] section")

    @property
    def has_marks(self) -> bool:
        """Whether punctuation, markup, numerals and a message's ends are nodes. The paper skips them."""
        return self.weights is not None

    @property
    def shape(self) -> list[int]:
        """The settings that the stored graph depends on. A graph of release 0.1 names the first three."""
        added = [int(self.has_marks), self.rare_frequency]
        return [self.max_distance, self.min_frequency, self.max_tokens, *(added if any(added) else [])]

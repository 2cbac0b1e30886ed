"""What a training config can set for UNLOL."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings

FAMILIES = ("pairs", "ranks", "strings", "edits", "context", "keep")
DECODERS = ("viterbi", "proposal")


@dataclass(frozen=True)
class ChannelSettings(MethodSettings):
    """The `channel` section of a config that trains UNLOL."""

    features: tuple[str, ...] = ("pairs", "strings", "edits", "context", "keep")  # some of FAMILIES
    shortlist: int = 24  # standard words that the proposal considers for each noisy word
    shortlist_frequency: float = 0.001  # without `strings`: how far frequency counts beside similarity
    pooled_weight: float = 1.5  # of how well a form fits the word's other contexts
    vector_weight: float = 6.0  # of the similarity of their vectors
    vector_bar: float = 0.5  # the similarity above which vectors speak for a change
    keep_penalty: float = 1.0  # offsets that the language model saw each noisy word as an unknown one
    full_weight_count: int = 20  # a more frequent word teaches the shared weights no more; 0 turns that off
    particles: int = 10  # K: samples of a message's standard words
    nested_samples: int = 1  # L: spellings drawn for each sampled word, in a model without `keep`
    decoder: str = "viterbi"  # one of DECODERS
    decoder_candidates: int = 10  # T: forms of each word that the decoder weighs
    threshold: float = 0.5  # the least confidence at which a word is changed
    seed: int = 0  # of the sampling

    def __post_init__(self) -> None:
        known = bool(self.features) and set(self.features) <= set(FAMILIES)
        self.require("features", known, "some of " + ", ".join(FAMILIES))
        self.require("decoder", self.decoder in DECODERS, "one of " + ", ".join(DECODERS))
        self.require_positive("shortlist", "particles", "nested_samples", "decoder_candidates")

    @property
    def keeps(self) -> bool:
        """Whether a word can stay as written. The paper normalizes every noisy word."""
        return "keep" in self.features

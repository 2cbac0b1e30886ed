"""What a training config can set for the CRF method. The defaults are the paper's."""

from dataclasses import dataclass

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class CrfSettings(MethodSettings):
    """The `[method]` section of a config with `name = "crf"`."""

    l1: float = 0.1  # the CRF's L1 penalty
    l2: float = 0.0  # its L2 penalty
    iterations: int = 150  # the most that L-BFGS takes
    split_count: int = 20  # τ: how often the corpus must have a split's words side by side
    own_table: bool = True  # use the model-written shorthand and acronym tables as dictionaries
    # Beyond the paper:
    remember_labels: bool = False  # a spelling's forms in the training data come before any dictionary's
    similarity_weight: float = 0.0  # of string and sound similarity, beside the bigrams
    threshold: float = 0.5  # the least confidence at which a word is changed

    def __post_init__(self) -> None:
        self.require_positive("iterations", "split_count")

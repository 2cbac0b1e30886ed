"""How much the `prune` stage keeps."""

from dataclasses import dataclass
from math import inf

from ..shared.settings import MethodSettings


@dataclass(frozen=True)
class Width(MethodSettings):
    """The cut-offs of pruning, by default those of format 2.

    The rankers know only rows like those that their own width let through in training.
    """

    max_forms: int = 6  # of one spelling
    # The least log probability of a form before its context is read. Only for a common word can context overturn so
    # much, and rare words are most of the model's table.
    least_prior: float = -8.25
    least_prior_of_rare: float = -6.0
    # The least log odds that pass the gate, for each convention. The second has few labels to teach the gate.
    least_gate_scores: tuple[float, ...] = (-4.0, -6.0)
    # However unlikely, a word that no list has keeps so many of its best forms that are one edit away.
    neighbours_of_unlisted: int = 0


TARGET_WIDTH = Width(12, -inf, -inf)  # a word that is known to need a change keeps even unlikely forms
UNPRUNED = Width(10_000, -inf, -inf, (-inf, -inf))

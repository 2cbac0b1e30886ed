"""More contexts for the names that are also common words, such as `Mark` and `Turkey`.

Most of their capitals stand beside another name. Alone, each has too few uses to show what a name's place looks like.
So each such use is copied into the places of sure names that share a neighbour with it.
"""

from typing import NamedTuple

import numpy as np

from ...text.case_tokens import Case
from .case_corpus import LEAST_JUDGED_USES, CaseCorpus

AMBIGUOUS_SHARES, SWAPPED_NAME_SHARE = (0.05, 0.7), 0.9  # of capitals, among a word's uses inside sentences
NEIGHBOUR_STEPS = (-1, 1)


class NameSwaps(NamedTuple):
    """The word at each of `sources` goes to the same number's place of `targets`. Both are positions in the corpus."""

    sources: np.ndarray
    targets: np.ndarray
    # Every other use of those words is to be repeated as often as the copied ones, which keeps their chances true.
    repeated: np.ndarray


def name_swaps(corpus: CaseCorpus, careful: np.ndarray, rng: np.random.Generator) -> NameSwaps:
    """`careful` marks the lines that are trained on."""
    inside = corpus.inside_sentence() & corpus.is_word & careful[corpus.lines]
    capital = corpus.cases != Case.LOWER
    uses = corpus.count(inside)
    shares = np.where(uses >= LEAST_JUDGED_USES, corpus.count(inside & capital) / np.maximum(uses, 1), 0)
    alone = inside & (corpus.cases == Case.TITLE) & ~np.roll(capital, 1) & ~np.roll(capital, -1)
    is_ambiguous = ((shares > AMBIGUOUS_SHARES[0]) & (shares < AMBIGUOUS_SHARES[1]))[corpus.ids] & inside
    is_sure = (shares > SWAPPED_NAME_SHARE)[corpus.ids] & ~corpus.is_one_of("i", "i'm", "i've", "i'll", "i'd")
    own, sure = np.flatnonzero(alone & is_ambiguous), np.flatnonzero(alone & is_sure)
    sources, targets = [], []
    for step in NEIGHBOUR_STEPS:
        ordered = sure[corpus.ids[sure + step].argsort(kind="stable")]
        starts, ends = (
            corpus.ids[ordered + step].searchsorted(corpus.ids[own + step], side)
            for side in ("left", "right")
        )
        sources.append(own[ends > starts])
        targets.append(ordered[rng.integers(starts[ends > starts], ends[ends > starts])])
    return NameSwaps(np.concatenate(sources), np.concatenate(targets), is_ambiguous & ~alone)

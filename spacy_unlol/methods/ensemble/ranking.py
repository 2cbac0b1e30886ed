"""From a batch to scored rows. Each stage costs more than the one before, and reads only what is still in doubt."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import max_within
from .context import gate_features, ranker_features
from .gaps import echo_features, place_features
from .scorer import Block, Scorer, joined, shares
from .sites import Batch, Sites

# The log odds below which a form is not ranked, for each convention. The second has few labels to teach the gate.
LEAST_GATE_SCORES = (-4.0, -6.0)
HOPELESS = 0.25  # of a look's `least`: a form below it is not read again, whatever its rivals' chances


class Look(NamedTuple):
    """A costly group of features, for the sites whose best form has a probability between `least` and `most`."""

    group: str
    features: Callable[[Batch, Sites], list[Block]]
    least: float
    most: float


LOOKS = (Look("gap", place_features, 0.03, 0.98), Look("echo", echo_features, 0.3, 0.9))


def gated(batch: Batch, gate: Scorer, convention: int) -> tuple[Sites, list[Block]]:
    """The rows that pass the gate, and their features but for the looks'."""
    sites = batch.sites(convention)
    if not len(sites.groups):
        return sites, []
    names, values = gate_features(batch, sites, convention)
    scores = gate([(names, values)])
    passed = (scores > LEAST_GATE_SCORES[convention]) | sites.given[sites.groups]
    sites = sites.only(passed)
    if not len(sites.groups):
        return sites, []
    return sites, [(names, values[passed]), *ranker_features(batch, sites, scores[passed])]


def ranked(
    batch: Batch, sites: Sites, blocks: list[Block], rankers: Sequence[Scorer], biases: np.ndarray
) -> np.ndarray:
    """Each row's log odds against keeping the word, from the last ranker that read it, plus its bias.

    The last ranker's features name the looks to take. Each ranker before it lacks one more of them.
    """
    looks = [look for look in LOOKS if look.group in rankers[-1].groups]
    # A look with no ranker before it is taken for all rows.
    for_all = len(looks) + 1 - len(rankers)
    names, values = joined([*blocks, *(b for look in looks[:for_all] for b in look.features(batch, sites))])
    scores = rankers[0]([(names, values)]) + biases
    rows = np.arange(len(scores))
    for look, ranker in zip(looks[for_all:], rankers[1:]):
        chances = shares(sites.groups, scores[rows], ~sites.given[sites.groups])
        best = max_within(sites.groups, chances)
        doubtful = (best > look.least) & (best < look.most) & (chances > HOPELESS * look.least)
        if not doubtful.any():
            break
        sites, rows = sites.only(doubtful), rows[doubtful]
        names, values = joined([(names, values[doubtful]), *look.features(batch, sites)])
        scores[rows] = ranker([(names, values)]) + biases[rows]
    return scores

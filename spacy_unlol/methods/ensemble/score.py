"""From a batch to scored rows. Each stage costs more than the one before, and reads only what is still in doubt."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import max_within
from .candidate_table import CandidateTable, TokenBatch
from .cloze_features import cloze_features, neighbour_fit_features
from .context_features import gate_features, ranker_features
from .network import FeatureBlock, Network, group_softmax, joined

# The log odds below which a form is not ranked, for each convention. The second has few labels to teach the gate.
LEAST_GATE_SCORES = (-4.0, -6.0)
HOPELESS = 0.25  # of a look's `least`: a form below it is not read again, whatever its rivals' chances


class FeatureStage(NamedTuple):
    """A costly group of features, for the sites whose best form has a probability between `least` and `most`."""

    group: str
    features: Callable[[TokenBatch, CandidateTable], list[FeatureBlock]]
    least: float
    most: float


FEATURE_STAGES = (
    FeatureStage("gap", cloze_features, 0.03, 0.98),
    FeatureStage("echo", neighbour_fit_features, 0.3, 0.9),
)


def gated(batch: TokenBatch, gate: Network, convention: int) -> tuple[CandidateTable, list[FeatureBlock]]:
    """The rows that pass the gate, and their features but for the looks'."""
    table = batch.table(convention)
    if not len(table.groups):
        return table, []
    names, values = gate_features(batch, table, convention)
    scores = gate([(names, values)])
    passed = (scores > LEAST_GATE_SCORES[convention]) | table.is_target[table.groups]
    table = table.only(passed)
    if not len(table.groups):
        return table, []
    return table, [(names, values[passed]), *ranker_features(batch, table, scores[passed])]


def ranked(
    batch: TokenBatch,
    table: CandidateTable,
    blocks: list[FeatureBlock],
    rankers: Sequence[Network],
    biases: np.ndarray,
) -> np.ndarray:
    """Each row's log odds against keeping the word, from the last ranker that read it, plus its bias.

    The last ranker's features name the looks to take. Each ranker before it lacks one more of them.
    """
    stages = [stage for stage in FEATURE_STAGES if stage.group in rankers[-1].groups]
    # A look with no ranker before it is taken for all rows.
    for_all = len(stages) + 1 - len(rankers)
    names, values = joined(
        [*blocks, *(b for stage in stages[:for_all] for b in stage.features(batch, table))]
    )
    scores = rankers[0]([(names, values)]) + biases
    rows = np.arange(len(scores))
    for stage, ranker in zip(stages[for_all:], rankers[1:]):
        chances = group_softmax(table.groups, scores[rows], ~table.is_target[table.groups])
        best = max_within(table.groups, chances)
        doubtful = (best > stage.least) & (best < stage.most) & (chances > HOPELESS * stage.least)
        if not doubtful.any():
            break
        table, rows = table.only(doubtful), rows[doubtful]
        names, values = joined([(names, values[doubtful]), *stage.features(batch, table)])
        scores[rows] = ranker([(names, values)]) + biases[rows]
    return scores

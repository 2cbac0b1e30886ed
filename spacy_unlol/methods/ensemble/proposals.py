"""From a scored candidate table to the proposals that the `decide` stage takes from every method."""

from collections.abc import Sequence
from operator import itemgetter

import numpy as np

from ...arrays import group_bounds
from ..shared.protocol import KEPT, Candidate, Proposal
from .candidate_table import CandidateTable
from .cloze_features import cloze_features
from .context_features import gate_features
from .network import joined
from .spelling_features import FEATURE_STEPS

# The alternatives of a word, and of a pair, that stays with such a probability are not worth recording.
SURELY_KEPT, PAIR_KEPT = 0.99, 0.5
# `cant` is listed, but it is wrong in more than this percentage of its uses.
REAL_WORD_SIZE, HARDLY_RIGHT = 35, 85


def proposals_of(table: CandidateTable, explain: bool) -> list[Proposal]:
    """For each message of the table's batch, the candidates of the words in doubt, the likeliest first."""
    batch, widths = table.batch, table.widths
    proposals: list[Proposal] = [{} for _ in batch.messages]
    if not len(table):
        return proposals
    probabilities = table.probabilities()
    staying = np.maximum(1 - np.bincount(table.groups, probabilities), 0) * ~table.is_target
    doubtful = (staying < np.where(widths == 1, SURELY_KEPT, PAIR_KEPT)).nonzero()[0]
    if not len(doubtful):
        return proposals
    doubtful = doubtful[widths[doubtful].argsort(kind="stable")]  # a pair then goes before its first word
    ids = batch.ids[table.firsts]
    real = (batch.lexical.vocab.sizes[ids] <= REAL_WORD_SIZE) & (table.stored.chances[ids] < HARDLY_RIGHT)
    forms, chances = table.forms.tolist(), probabilities.tolist()
    bounds = group_bounds(table.groups, len(widths)).tolist()
    evidence: Sequence = _evidence(table) if explain else [None] * len(forms)
    for span, number, index in zip(doubtful.tolist(), *batch.locate(table.firsts[doubtful])):
        width, is_real = widths.item(span), real.item(span)
        candidates = [
            Candidate(forms[r], chances[r], width, evidence[r], is_real)
            for r in range(*bounds[span : span + 2])
        ]
        candidates.append(Candidate(KEPT, staying.item(span), width))
        candidates.sort(key=itemgetter(1), reverse=True)
        proposals[number][index] = candidates + proposals[number].get(index, [])
    return proposals


def _evidence(table: CandidateTable) -> list[dict[str, float]]:
    """For each row, the scores that a user can read. The first two add up to the log odds against keeping the word."""
    names, values = joined([gate_features(table), *table.spelling_blocks(), *cloze_features(table)])
    features = dict(zip(names, values.T))

    def gain(name: str) -> np.ndarray:
        return features[f"n-grams: {name}"] - features[f"n-grams: written, {name}"]

    columns = {
        "word alone": table.priors,
        "context": table.scores - table.priors,
        "language model": features["gap: gain"],
        "word pairs": gain("before") + gain("after") - 2 * gain("first word"),
        "channel": features["unlol: channel"] * 2 / FEATURE_STEPS,
    }
    return [dict(zip(columns, row)) for row in np.array([*columns.values()], float).T.tolist()]

"""The wide candidate table that the encoder reads, with the default method's scores."""

from dataclasses import replace

import numpy as np

from .. import CONVENTIONS
from ..ensemble.candidate_table import CandidateTable
from ..ensemble.model import EnsembleModel
from ..ensemble.prune import passes_gate
from ..ensemble.score import RankerCascade
from ..ensemble.width import Width

LEAST_WIDE_GATE_SCORE = (
    -8.0
)  # six times the default method's rows, and nearly every right form that is stored


def wide_width(model: EnsembleModel) -> Width:
    """Only the gate opens. With a wider screener, every entry would have to be worked out anew."""
    return replace(model.width, least_gate_scores=(LEAST_WIDE_GATE_SCORE,) * len(CONVENTIONS))


class BaseScorer:
    """The rankers' log odds for the rows that their own width keeps. They know no others, which keep the gate's."""

    def __init__(self, model: EnsembleModel, convention: str) -> None:
        self._rankers, self._width = RankerCascade(model.rankers[convention]), model.width

    def __call__(self, table: CandidateTable) -> np.ndarray:
        scores, narrow = table.scores.copy(), passes_gate(table, self._width)
        if narrow.any():
            scores[narrow] = self._rankers(table.only(narrow))
        return scores

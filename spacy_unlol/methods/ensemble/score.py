"""The `score` stage: each row's log odds against keeping its span."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays import max_within
from .candidate_table import CandidateTable
from .cloze_features import cloze_features, neighbour_fit_features
from .context_features import ranker_features
from .network import FeatureBlock, Network, joined

HOPELESS = 0.25  # of a stage's `least`: a form below it is not read again, whatever its rivals' chances


class Scorer(Protocol):
    """Any part that can take the rankers' place."""

    def __call__(self, table: CandidateTable) -> np.ndarray:
        """From a pruned table with at least one row, to log odds (rows,) against keeping each row's span."""


class FeatureStage(NamedTuple):
    """A costly group of features, for the spans whose best form has a probability between `least` and `most`."""

    group: str  # as the saved features' names and the `without` setting have it
    features: Callable[[CandidateTable], list[FeatureBlock]]
    least: float
    most: float


FEATURE_STAGES = (
    FeatureStage("gap", cloze_features, 0.03, 0.98),
    FeatureStage("echo", neighbour_fit_features, 0.3, 0.9),
)


class RankerCascade:
    """The default scorer. Each ranker costs more than the one before, and reads only what is still in doubt.

    rankers: The cheapest first. The names of its features say which FEATURE_STAGES each one needs.
    word_biases: (vocabulary,) ln of how much likelier each word is in the user's field than elsewhere, or None.
    """

    def __init__(self, rankers: Sequence[Network], word_biases: np.ndarray | None = None) -> None:
        self._word_biases = word_biases
        self._steps: list[tuple[Network, list[FeatureStage]]] = []
        computed: set[str] = set()
        for ranker in rankers:
            self._steps.append((ranker, [s for s in FEATURE_STAGES if s.group in ranker.groups - computed]))
            computed |= ranker.groups

    def __call__(self, table: CandidateTable) -> np.ndarray:
        biases, rows = field_bias(table, self._word_biases), np.arange(len(table))
        blocks, scores = ranker_features(table), np.zeros(len(table), np.float32)
        for number, (ranker, stages) in enumerate(self._steps):
            if number and stages:
                table = replace(table, scores=scores[rows], features=None)
                if not (doubtful := _doubtful(table, stages[0])).any():
                    break
                table, rows = table.only(doubtful), rows[doubtful]
                blocks = [(names, values[doubtful]) for names, values in blocks]
            blocks = [joined([*blocks, *(block for stage in stages for block in stage.features(table))])]
            scores[rows] = ranker(blocks) + biases[rows]
        return scores


def field_bias(table: CandidateTable, word_biases: np.ndarray | None) -> np.ndarray:
    """What a user's field adds to each row's log odds: (rows,)."""
    if word_biases is None:
        return np.zeros(len(table), np.float32)
    written = word_biases[table.batch.ids[table.firsts]][table.groups]
    return word_biases[table.column("form_ids")].mean(axis=1) - written


def _doubtful(table: CandidateTable, stage: FeatureStage) -> np.ndarray:
    probabilities = table.probabilities()
    best = max_within(table.groups, probabilities)
    return (best > stage.least) & (best < stage.most) & (probabilities > HOPELESS * stage.least)

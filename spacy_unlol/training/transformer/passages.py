"""From examples to the passages that the network is fitted on, each with its answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...methods import CONVENTIONS
from ...methods.ensemble.candidate_table import CandidateTable
from ...methods.ensemble.method import Ensemble
from ...methods.ensemble.model import EnsembleModel
from ...methods.shared.protocol import Options
from ...methods.transformer.inputs import Passage, passages_of, row_features
from ...methods.transformer.settings import TransformerSettings
from ...methods.transformer.subwords import Subwords
from ...methods.transformer.wide import BaseScorer, wide_width
from ...resources.store import Resources
from ...text.case_tokens import Case
from ..ensemble.answers import Answers, answers_in
from ..ensemble.ranking_data import MESSAGES_AT_ONCE
from .epochs import NO_CASE, EpochExample

# A message's chance of being read rises by so much for each error that the default method is expected to make
# in it, and for each capital that it teaches.
CHANCE_PER_ERROR, CHANCE_PER_CAPITAL = 4.0, 0.1


@dataclass(eq=False, slots=True)
class LabelledPassage:
    passage: Passage
    # One for each of its rows:
    features: np.ndarray
    base: np.ndarray
    right: np.ndarray
    # One for each span:
    sizes: np.ndarray
    keeping: np.ndarray
    is_target: np.ndarray
    weights: np.ndarray
    # One for each word that teaches its case:
    case_tokens: np.ndarray
    cases: np.ndarray
    case_weight: float


class PassageLabeller:
    """`feature_names` are known once it has read an example."""

    def __init__(self, resources: Resources, subwords: Subwords, settings: TransformerSettings) -> None:
        self._resources, self._subwords, self._settings = resources, subwords, settings
        self._rng = np.random.default_rng(settings.seed)
        self.feature_names: tuple[str, ...] = ()

    def passages(self, examples: Sequence[EpochExample], model: EnsembleModel) -> Iterator[LabelledPassage]:
        """The examples as `model` reads them. Easy ones are sampled, and those that stay weigh that much more."""
        for number, convention in enumerate(CONVENTIONS):
            own = [item for item in examples if item.example.convention == number]
            method = Ensemble(self._resources, Options(convention), model, width=wide_width(model))
            method.scorer = BaseScorer(model, CONVENTIONS[method.convention])
            for start in range(0, len(own), MESSAGES_AT_ONCE):
                some = own[start : start + MESSAGES_AT_ONCE]
                if len(table := method.candidate_table([item.example.message for item in some])):
                    yield from self._of_table(table, some)

    def _of_table(self, table: CandidateTable, items: Sequence[EpochExample]) -> Iterator[LabelledPassage]:
        examples = [item.example for item in items]
        answers = answers_in(table, examples)
        chances = self._chances(table, answers, items)
        is_read = self._rng.random(len(items)) < chances
        if not len(table := table.only((is_read[answers.owners] & (answers.weights > 0))[table.groups])):
            return
        answers = answers_in(table, examples)
        weights = answers.weights / chances[answers.owners]
        weights[answers.synthetic] *= self._settings.synthetic_weight
        self.feature_names, features = row_features(table)
        features = features.astype(np.float16)
        for number, window, passage in passages_of(table, self._subwords):
            rows, cases = passage.rows, items[number].cases
            spans, firsts, sizes = np.unique(table.groups[rows], return_index=True, return_counts=True)
            spans, sizes = spans[firsts.argsort()], sizes[firsts.argsort()]
            cased = [i for i in window.own if cases[i] != NO_CASE] if cases else []
            yield LabelledPassage(
                passage,
                features[rows],
                table.scores[rows],
                answers.right[rows],
                sizes,
                answers.keeping[spans],
                table.is_target[spans],
                weights[spans],
                np.array([window.subword_range(i)[0] for i in cased], int),
                np.array([cases[i] for i in cased], int),
                1 / chances[number],
            )

    def _chances(self, table: CandidateTable, answers: Answers, items: Sequence[EpochExample]) -> np.ndarray:
        probabilities, groups = table.probabilities(), table.groups
        rightly = np.bincount(groups, probabilities * answers.right)
        rightly += (1 - np.bincount(groups, probabilities)) * answers.keeping
        weights = answers.weights * np.where(answers.synthetic, self._settings.synthetic_weight, 1)
        errors = np.bincount(answers.owners, (1 - rightly) * weights, len(items))
        capitals = np.array([sum(case > Case.LOWER for case in item.cases[1:]) for item in items])
        return np.minimum(
            self._settings.easy_share + CHANCE_PER_ERROR * errors + CHANCE_PER_CAPITAL * capitals, 1
        )

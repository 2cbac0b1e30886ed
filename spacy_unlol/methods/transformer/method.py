"""The `transformer` method: the default method's stages over a wide table, with the encoder as their scorer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...resources.store import Resources
from ...text.case_tokens import Case
from .. import CONVENTIONS
from ..ensemble.candidate_table import CandidateTable
from ..ensemble.method import Ensemble
from ..ensemble.score import field_bias
from ..shared.protocol import Message, Options
from .batches import batches_of
from .devices import map_batches
from .inputs import Passage, passages_of, row_features
from .model import TransformerModel
from .pretrained import encoder_for
from .wide import BaseScorer, wide_width

SUBWORDS_AT_ONCE = 1024
LEAST_MESSAGE_DOUBT = 0.01  # the least probability of other choices at which a message is worth reading


class TransformerMethod(Ensemble):
    """It chooses among the ensemble's candidates, so it knows an adapted ensemble's words too."""

    def __init__(self, resources: Resources, options: Options) -> None:
        super().__init__(resources, options)
        self._trained = resources.get(TransformerModel.FILE, TransformerModel.from_bytes)
        self._network, self._subwords = self._trained.for_use(
            options.encoder, lambda: encoder_for(self._trained.source, resources, options.encoder)
        )
        self._base_scorer = BaseScorer(self.model, CONVENTIONS[self.convention])
        self.threshold, self.width, self.scorer = (
            self._trained.threshold,
            wide_width(self.model),
            self._scores,
        )

    def _scores(self, table: CandidateTable) -> np.ndarray:
        table = replace(table, scores=self._base_scorer(table))
        scores, wanted = table.scores.copy(), _in_doubtful_messages(table)
        if wanted.any():
            scores[wanted] = self._read(table.only(wanted))
        return scores + field_bias(table, self.model.field_biases)

    def _read(self, table: CandidateTable) -> np.ndarray:
        network, features = self._network, self._trained.standardized(*row_features(table))
        passages = [passage for _, _, passage in passages_of(table, self._subwords)]
        scores = np.zeros(len(table), np.float32)

        def score(numbers: list[int]) -> None:
            batch = [passages[number] for number in numbers]
            rows = np.concatenate([passage.rows for passage in batch])
            parts = network.score_parts(batch, network.encoder(batch), features[rows], table.scores[rows])
            scores[rows] = (parts @ network.mixture).cpu().numpy()

        map_batches(score, batches_of(passages, SUBWORDS_AT_ONCE))
        return scores

    def case_probabilities(self, messages: Sequence[Message]) -> list[np.ndarray]:
        """For each message, each word's probability of each Case: (words, cases). Its own case is not read."""
        network, found = self._network, [np.zeros((len(m.words), len(Case)), np.float32) for m in messages]
        windows = [
            (own, window)
            for own, message in zip(found, messages)
            for window in self._subwords.windows([word.lower() for word in message.words], message.attached)
        ]
        passages = [Passage.of_window(window) for _, window in windows]

        def score(numbers: list[int]) -> None:
            batch = [windows[number] for number in numbers]
            firsts = [np.array([window.subword_range(i)[0] for i in window.own]) for _, window in batch]
            states, _ = network.encoder([passages[number] for number in numbers])
            chances = network.case_scores(states, firsts).softmax(1).split([*map(len, firsts)])
            for (own, window), of_window in zip(batch, chances):
                own[window.own] = of_window.cpu().numpy()

        map_batches(score, batches_of(passages, SUBWORDS_AT_ONCE))
        return found


def _in_doubtful_messages(table: CandidateTable) -> np.ndarray:
    """A mask (rows,) of a scored table."""
    chances = table.probabilities()
    messages = table.batch.starts.searchsorted(table.firsts, "right")[table.groups]
    return np.bincount(messages, np.minimum(chances, 1 - chances))[messages] > LEAST_MESSAGE_DOUBT

"""Running the ensemble: a cheap gate reads every word with its neighbours, and the rankers those that pass."""

from collections.abc import Sequence
from functools import cache
from operator import itemgetter

import numpy as np

from ...arrays import group_bounds
from ...resources.store import Resources
from .. import CONVENTIONS
from ..shared.protocol import KEPT, Candidate, Message, Options, Proposal
from .candidate_table import TokenBatch
from .channel import ChannelCandidates
from .cloze_features import cloze_features
from .lookup import Lookup
from .model import EnsembleModel
from .network import FeatureBlock, group_softmax, joined
from .own_words import with_vocabulary
from .score import gated, ranked
from .spelling_features import FEATURE_STEPS

SURELY_KEPT = 0.99  # such a word's alternatives are not worth recording
# `cant` is listed, but it is wrong in more than this percentage of its uses.
REAL_WORD_SIZE, HARDLY_RIGHT = 35, 85


class Ensemble:
    """The `ensemble` method, from a model's files. A model with labels of one convention follows it for both."""

    splits_compounds = True

    def __init__(self, resources: Resources, options: Options, model: EnsembleModel | None = None) -> None:
        model = model or EnsembleModel.load(resources)
        if words := sorted(word for word in options.vocabulary if word.replace("'", "").isalpha()):
            model = with_vocabulary(model, words)
        self.model = model
        convention = options.convention if options.convention in model.rankers else CONVENTIONS[0]
        self._convention, self.threshold = CONVENTIONS.index(convention), model.threshold
        self._rankers = model.rankers[convention]
        channel = cache(lambda: ChannelCandidates(resources))
        self.lookup = Lookup(model.lexical, model.screener, model.table, model.pair_codes, channel)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of the words that may be wrong, the likeliest first."""
        proposals: list[Proposal] = [{} for _ in messages]
        batch = TokenBatch(messages, self.lookup)
        table, blocks = gated(batch, self.model.gate, self._convention)
        if not blocks:
            return proposals
        biases = np.zeros(len(table.groups), np.float32)
        if (of_words := self.model.field_biases) is not None:
            biases = of_words[table.column("form_ids")].mean(axis=1)
            biases -= of_words[batch.ids[table.firsts]][table.groups]
        scores = ranked(batch, table, blocks, self._rankers, biases)
        probabilities = group_softmax(table.groups, scores, ~table.is_target[table.groups])
        staying = np.maximum(1 - np.bincount(table.groups, probabilities), 0) * ~table.is_target
        widths = table.lasts - table.firsts + 1
        doubtful = (staying < np.where(widths == 1, SURELY_KEPT, 0.5)).nonzero()[0]
        if not len(doubtful):
            return proposals
        doubtful = doubtful[widths[doubtful].argsort(kind="stable")]  # a pair then replaces its first word
        ids, stored = batch.ids[table.firsts], self.model.table
        real = (self.model.lexical.vocab.sizes[ids] <= REAL_WORD_SIZE) & (stored.chances[ids] < HARDLY_RIGHT)
        forms, chances = table.column("forms").tolist(), probabilities.tolist()
        bounds = group_bounds(table.groups, len(widths)).tolist()
        evidence: Sequence = [None] * len(forms)
        if explain:
            evidence = _evidence([*blocks, *cloze_features(batch, table)], table.priors, scores)
        for span, number, index in zip(doubtful.tolist(), *batch.locate(table.firsts[doubtful])):
            width, is_real = widths.item(span), real.item(span)
            candidates = [
                Candidate(forms[r], chances[r], width, evidence[r], is_real)
                for r in range(*bounds[span : span + 2])
            ]
            candidates.append(Candidate(KEPT, staying.item(span)))
            proposals[number][index] = sorted(candidates, key=itemgetter(1), reverse=True)
        return proposals


def _evidence(blocks: list[FeatureBlock], priors: np.ndarray, scores: np.ndarray) -> list[dict[str, float]]:
    """For each row, the scores that a user can read. The first two add up to the log odds against keeping the word."""
    names, values = joined(blocks)
    features = dict(zip(names, values.T))
    pairs = sum(
        features[f"n-grams: {side}"] - features[f"n-grams: written, {side}"] for side in ("before", "after")
    )
    columns = {
        "word alone": priors,
        "context": scores - priors,
        "language model": features["gap: gain"],
        "word pairs": pairs
        - 2 * (features["n-grams: first word"] - features["n-grams: written, first word"]),
        "channel": features["unlol: channel"] * 2 / FEATURE_STEPS,
    }
    return [dict(zip(columns, row)) for row in np.array([*columns.values()], float).T.tolist()]

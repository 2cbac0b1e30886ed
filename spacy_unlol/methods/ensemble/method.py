"""Running the ensemble: a cheap gate reads every word with its neighbours, and the rankers those that pass."""

from collections.abc import Sequence
from functools import cache
from operator import itemgetter

import numpy as np

from ...arrays import group_bounds
from ...resources.store import Resources
from .. import CONVENTIONS
from ..shared.protocol import KEPT, Candidate, Message, Options, Proposal
from .gaps import place_features
from .lookup import Lookup
from .model import EnsembleModel
from .opinions import Opinions
from .own_words import with_vocabulary
from .ranking import gated, ranked
from .scorer import Block, joined, shares
from .sites import Batch
from .spelling_features import STEPS

SURELY_KEPT = 0.99  # such a word's alternatives are not worth recording
# `cant` is listed, but it is wrong in more than this percentage of its uses.
REAL_WORD_SIZE, HARDLY_RIGHT = 35, 85


class Ensemble:
    """The `ensemble` method, from a model's files. A model with labels of one convention follows it for both."""

    reads_closely = True

    def __init__(self, resources: Resources, options: Options, model: EnsembleModel | None = None) -> None:
        model = model or EnsembleModel.load(resources)
        if words := sorted(word for word in options.vocabulary if word.replace("'", "").isalpha()):
            model = with_vocabulary(model, words)
        self.model = model
        convention = options.convention if options.convention in model.rankers else CONVENTIONS[0]
        self._convention, self.threshold = CONVENTIONS.index(convention), model.threshold
        self._rankers = model.rankers[convention]
        opinions = cache(lambda: Opinions(resources))
        self.lookup = Lookup(model.knowledge, model.screener, model.table, model.pair_codes, opinions)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of the words that may be wrong, the likeliest first."""
        proposals: list[Proposal] = [{} for _ in messages]
        batch = Batch(messages, self.lookup)
        sites, blocks = gated(batch, self.model.gate, self._convention)
        if not blocks:
            return proposals
        biases = np.zeros(len(sites.groups), np.float32)
        if (of_words := self.model.field_biases) is not None:
            biases = of_words[sites.column("form_ids")].mean(axis=1)
            biases -= of_words[batch.ids[sites.firsts]][sites.groups]
        scores = ranked(batch, sites, blocks, self._rankers, biases)
        probabilities = shares(sites.groups, scores, ~sites.given[sites.groups])
        staying = np.maximum(1 - np.bincount(sites.groups, probabilities), 0) * ~sites.given
        widths = sites.lasts - sites.firsts + 1
        doubtful = (staying < np.where(widths == 1, SURELY_KEPT, 0.5)).nonzero()[0]
        if not len(doubtful):
            return proposals
        doubtful = doubtful[widths[doubtful].argsort(kind="stable")]  # a pair then replaces its first word
        ids, table = batch.ids[sites.firsts], self.model.table
        real = (self.model.knowledge.wordbook.sizes[ids] <= REAL_WORD_SIZE) & (
            table.chances[ids] < HARDLY_RIGHT
        )
        forms, chances = sites.column("forms").tolist(), probabilities.tolist()
        bounds = group_bounds(sites.groups, len(widths)).tolist()
        evidence: Sequence = [None] * len(forms)
        if explain:
            evidence = _evidence([*blocks, *place_features(batch, sites)], sites.priors, scores)
        for site, number, index in zip(doubtful.tolist(), *batch.locate(sites.firsts[doubtful])):
            width, is_real = widths.item(site), real.item(site)
            candidates = [
                Candidate(forms[r], chances[r], width, evidence[r], is_real)
                for r in range(*bounds[site : site + 2])
            ]
            candidates.append(Candidate(KEPT, staying.item(site)))
            proposals[number][index] = sorted(candidates, key=itemgetter(1), reverse=True)
        return proposals


def _evidence(blocks: list[Block], priors: np.ndarray, scores: np.ndarray) -> list[dict[str, float]]:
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
        "channel": features["unlol: channel"] * 2 / STEPS,
    }
    return [dict(zip(columns, row)) for row in np.array([*columns.values()], float).T.tolist()]

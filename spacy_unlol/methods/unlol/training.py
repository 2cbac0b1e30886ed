"""Maximum-likelihood training of the channel on unlabelled messages."""

import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from thinc.api import Model

from ...arrays import group_bounds, log_softmax_within, ranks_within
from ...candidates.retrieval import Retriever
from ...errors import UnlolError
from ...progress import progress
from ...resources.lexicon import Status
from ...resources.shards import Shards
from ...resources.store import Resources
from ...text.words import NUMBER, UNKNOWN
from .channel import Channel, Table
from .features import (
    KEPT_NUMBER,
    RANK_BINS,
    context_evidence,
    dense_features,
    rule_features,
    starting_weights,
)
from .settings import ChannelSettings
from .shortlist import build_pairs, rank_cutoffs
from .smc import Emissions, Options, sample_posterior

PAIRS_AT_ONCE = 200_000
MIN_PAIRS_PER_RULE = 5
MAX_SCORE = 30.0
SAVED_ROWS_PER_WORD = 12
SAVED_LOG_SHARE = -14.0  # a pair this unlikely without context is not worth saving


def channel_model(dense: np.ndarray, rules: sparse.csr_array, start: Sequence[float], pairs: bool) -> Model:
    """θ·f for every row of the pair table. Backpropagation takes a gradient for each row."""

    def forward(model: Model, _: None, is_train: bool) -> tuple[np.ndarray, Callable[[np.ndarray], None]]:
        def backprop(gradient: Any) -> None:
            gradient = gradient.astype(np.float32)
            touched = np.flatnonzero(gradient)
            model.inc_grad("dense", gradient[touched] @ dense[touched])
            model.inc_grad("rules", rules[touched].T @ gradient[touched])
            if pairs:
                model.inc_grad("pairs", gradient)

        shared = dense @ model.get_param("dense") + rules @ model.get_param("rules")
        return np.minimum(shared + model.get_param("pairs"), MAX_SCORE).astype(float), backprop

    params: dict[str, Any] = {
        "dense": np.array(start),
        "rules": np.zeros(rules.shape[1]),
        "pairs": np.zeros(len(dense)),
    }
    return Model("unlol_channel", forward, params={name: w.astype(np.float32) for name, w in params.items()})


class Trainer:
    """Holds the table of pairs and the thinc `model` that scores it, which an optimizer updates."""

    def __init__(self, resources: Resources, shards: Shards, settings: ChannelSettings) -> None:
        self.resources, self.settings = resources, settings
        lexicon = resources.lexicon
        self.pairs = pairs = build_pairs(resources, shards, settings)
        words = pairs.written.words.tolist()
        self._written_ids = lexicon.ids(words)
        noisy = lexicon.status[self._written_ids] == Status.NOISY
        if not noisy.any():
            raise UnlolError("No noisy word occurs twice in the corpus. Give more messages.")
        self._cutoffs = np.zeros((0, len(RANK_BINS)), np.float32)
        if "ranks" in settings.features:
            self._cutoffs = rank_cutoffs(pairs.written.words[noisy].tolist(), resources)
        self._start = starting_weights(settings.features)
        self.model = channel_model(*self._features(), [*self._start.values()], "pairs" in settings.features)

        # A channel row for each token of the language model, and one that takes the untrained pairs.
        tokens = [*Retriever.load(resources).standard.words, UNKNOWN, NUMBER]
        self._token_numbers = {token: number for number, token in enumerate(tokens)}
        kept_as = np.array([self._token_numbers.get(lexicon.lm_token(word), 0) for word in words])
        self._form_numbers = np.where(
            pairs.form_numbers == KEPT_NUMBER, kept_as[pairs.groups], pairs.form_numbers
        )
        trained = np.where(noisy[pairs.groups], self._form_numbers, len(tokens))
        # Outside the table, a standard word emits itself; in the paper, any other noisy word.
        others = noisy.sum() - np.bincount(trained, minlength=len(tokens) + 1)
        self.emissions = Emissions(
            trained, np.ones(len(others)) if settings.keeps else np.maximum(others, 1.0)
        )
        self._row_tokens = np.array(tokens, object)[self._form_numbers]
        self._starts = group_bounds(pairs.groups, len(words))
        self._groups = {
            w: i for i, w in enumerate(words) if noisy[i] and self._starts[i] < self._starts[i + 1]
        }
        self._evidence = context_evidence(pairs, settings, resources)
        # Otherwise `u` and `lol` would set the weights that all words share.
        damping = (
            settings.full_weight_count / lexicon.counts[self._written_ids]
            if settings.full_weight_count
            else np.ones(len(words))
        )
        self._row_weights = np.minimum(damping, 1)[pairs.groups]
        self._particle_rng, self._rng = random.Random(settings.seed), np.random.default_rng(settings.seed)

    def _features(self) -> tuple[np.ndarray, sparse.csr_array]:
        numbers: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        size, edits = len(self.pairs.groups), "edits" in self.settings.features
        dense, rows, rules = [], [], []
        for start in progress(range(0, size, PAIRS_AT_ONCE), "Extracting features"):
            part = self.pairs.take(np.arange(start, min(start + PAIRS_AT_ONCE, size)))
            dense.append(dense_features(part, list(self._start), self.resources))
            fired = rule_features(
                part, self.resources, numbers.__getitem__, edits=edits, rank_cutoffs=self._cutoffs
            )
            rows.append((fired[0] + start).astype(np.int32))
            rules.append(fired[1].astype(np.int32))
        positions = np.concatenate(rows), np.concatenate(rules)
        matrix = sparse.csr_array((np.ones(len(positions[0]), np.float32), positions), (size, len(numbers)))
        shared = np.bincount(positions[1], minlength=len(numbers)) >= MIN_PAIRS_PER_RULE
        self._rule_names = list(itertools.compress(numbers, shared))
        return np.concatenate(dense), matrix[:, np.flatnonzero(shared)]

    def update(self, messages: Sequence[Sequence[str]]) -> float:
        """Add the gradient of a batch of messages' keys to the model. Returns the loss."""
        scores, backprop = self.model.begin_update(None)
        gradient, loss = self.gradient(scores, messages)
        backprop(gradient)
        return loss

    def gradient(self, scores: np.ndarray, messages: Sequence[Sequence[str]]) -> tuple[np.ndarray, float]:
        """The negative log-likelihood of the messages, and before it its gradient for each row's score."""
        lm, lexicon, settings = self.resources.lm, self.resources.lexicon, self.settings
        log_normalizers = np.log(self.emissions.normalizers(scores))
        items: dict[str, str | Options] = {}
        for key in {key for keys in messages for key in keys}:
            items[key] = lexicon.lm_token(key)
            if (group := self._groups.get(key)) is not None:
                start, end = self._starts[group : group + 2].tolist()
                normalizers = log_normalizers[self._form_numbers[start:end]].tolist()
                totals = (scores[start:end] + self._evidence[start:end]).tolist()
                items[key] = Options(start, self._row_tokens[start:end].tolist(), totals, normalizers)
        samples, faithful, loss = [], [], 0.0
        for keys in messages:
            message = [items[key] for key in keys]
            drawn, log_likelihood = sample_posterior(message, lm, settings.particles, self._particle_rng)
            samples += drawn
            loss -= log_likelihood
            if settings.keeps:  # a word written as itself is evidence against its noisy spellings
                faithful += [
                    n for t in message if isinstance(t, str) and (n := self._token_numbers.get(t)) is not None
                ]
        rows, weights = (
            np.array([row for row, _ in samples], int),
            np.array([weight for _, weight in samples]),
        )
        weights *= self._row_weights[rows]
        form_numbers = np.repeat(
            np.append(self._form_numbers[rows], faithful).astype(int), settings.nested_samples
        )
        shares = np.repeat(np.append(weights, np.ones(len(faithful))), settings.nested_samples)
        nested = self.emissions.sample(scores, form_numbers, self._rng)
        expected = np.bincount(nested + 1, shares, len(scores) + 1)[1:] / settings.nested_samples
        return expected - np.bincount(rows, weights, len(scores)), loss + float(
            log_normalizers[faithful].sum()
        )

    def trained_resources(self) -> Resources:
        """The model's files, with the channel as it stands."""
        return self.resources.plus({Channel.FILE: self.channel().to_bytes()})

    def channel(self) -> Channel:
        """The model as it stands, without the pairs and rules that cannot matter."""
        pairs, lexicon = self.pairs, self.resources.lexicon
        scores = self.model.predict(None)
        log_normalizers = np.log(self.emissions.normalizers(scores))[:-1]
        scores = scores + self._evidence
        changes = pairs.form_numbers != KEPT_NUMBER
        merit = (
            scores
            - log_normalizers[self._form_numbers]
            + lexicon.log_counts[lexicon.standard_ids[pairs.form_numbers]]
        )
        merit = np.where(changes, merit, -1e6)
        likely = log_softmax_within(pairs.groups, merit) > SAVED_LOG_SHARE
        saved = ~changes | (likely & (ranks_within(pairs.groups, merit) < SAVED_ROWS_PER_WORD))
        table = Table(
            self._written_ids[pairs.groups[saved]].astype(np.int32),
            pairs.form_numbers[saved].astype(np.int32),
            _rounded(scores[saved]),
            _rounded(pairs.pooled[saved]),
        )
        rules = zip(self._rule_names, self.model.get_param("rules").tolist())
        return Channel(
            self.resources,
            self.settings,
            dict(zip(self._start, self.model.get_param("dense").tolist())),
            {name: round(weight, 2) for name, weight in rules if abs(weight) >= 0.01},
            self._cutoffs,
            log_normalizers.astype(np.float32),
            table,
        )


def _rounded(values: np.ndarray) -> np.ndarray:
    """Steps of 1/32 are fine enough, and compress well."""
    return (np.round(values * 32) / 32).astype(np.float16)

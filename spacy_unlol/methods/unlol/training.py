"""Maximum-likelihood training of the channel on unlabelled messages."""

import itertools
import random
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ...arrays import expand_ranges, group_bounds, log_softmax_within, ranks_within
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
from .model import Scores, channel_model
from .objectives import context_gradient, log_totals, spelling_gradient
from .settings import ChannelSettings
from .shortlist import build_pairs, rank_cutoffs
from .smc import Emissions, SourceWords, sample_posterior

PAIRS_AT_ONCE = 200_000
MIN_PAIRS_PER_RULE = 5
SAVED_ROWS_PER_WORD = 12
SAVED_LOG_SHARE = -14.0  # a pair this unlikely without context is not worth saving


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
        token_numbers = {token: number for number, token in enumerate(tokens)}
        kept_as = np.array([token_numbers.get(lexicon.lm_token(word), 0) for word in words])
        self._form_numbers = np.where(
            pairs.form_numbers == KEPT_NUMBER, kept_as[pairs.groups], pairs.form_numbers
        )
        trained = np.where(noisy[pairs.groups], self._form_numbers, len(tokens))
        # Outside the table, a standard word emits itself; in the paper, any other noisy word.
        others = noisy.sum() - np.bincount(trained, minlength=len(tokens) + 1)
        self.emissions = Emissions(
            trained, np.ones(len(others)) if settings.keeps else np.maximum(others, 1.0)
        )
        self._trained = noisy[pairs.groups]
        self._row_tokens = np.array(tokens, object)[self._form_numbers]
        read_as = [token_numbers.get(lexicon.lm_token(word), len(tokens)) for word in lexicon.words]
        uses = np.bincount(read_as, lexicon.counts, len(tokens))
        self._log_uses = np.log(np.maximum(uses, 1))[self._form_numbers]
        self._counts = np.maximum(lexicon.counts[self._written_ids], 1)[pairs.groups]
        self._starts = group_bounds(pairs.groups, len(words))
        self._groups = {
            w: i for i, w in enumerate(words) if noisy[i] and self._starts[i] < self._starts[i + 1]
        }
        self._evidence = context_evidence(pairs, settings, resources)
        # Otherwise `u` and `lol` would set the weights that all words share.
        self._damping = np.minimum((settings.full_weight_count or np.inf) / self._counts, 1)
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
        keys = {key for message in messages for key in message}
        groups = np.array(sorted(self._groups[key] for key in keys if key in self._groups), int)
        rows = expand_ranges(self._starts[groups], self._starts[groups + 1])[0]
        return (self._update_by_word if self.settings.keeps else self._update_by_form)(messages, rows)

    def _update_by_word(self, messages: Sequence[Sequence[str]], rows: np.ndarray) -> float:
        """Each written word's forms compete. How frequent the word is, `channel` takes from the corpus."""
        scores, backprop = self.model.begin_update(rows)
        groups, log_uses = self.pairs.groups[rows], self._log_uses[rows]
        full = scores.full + self._evidence[rows]
        drawn, weights, log_likelihood = self._sample(messages, rows, full, np.zeros(len(rows)))
        observed = np.bincount(drawn, weights, len(rows))
        shared = spelling_gradient(groups, scores.shared + log_uses, observed, self._counts[rows])
        backprop(Scores(shared * self._damping[rows], context_gradient(groups, full + log_uses, observed)))
        log_rates = log_totals(groups, full + log_uses) - np.log(self.resources.lexicon.total)
        return float(observed @ log_rates) - log_likelihood

    def _update_by_form(self, messages: Sequence[Sequence[str]], rows: np.ndarray) -> float:
        """The paper's gradient: each standard word's spellings compete, and a nested sample stands for them."""
        scores, backprop = self.model.begin_update(None)
        size, draws = len(scores.full), self.settings.nested_samples
        log_normalizers = np.log(self.emissions.normalizers(scores.full))[self._form_numbers[rows]]
        full = scores.full[rows] + self._evidence[rows]
        drawn, weights, log_likelihood = self._sample(messages, rows, full, log_normalizers)
        nested = self.emissions.sample(scores.full, self._form_numbers[rows[drawn]].repeat(draws), self._rng)
        expected = np.bincount(nested + 1, weights.repeat(draws), size + 1)[1:] / draws
        gradient = expected - np.bincount(rows[drawn], weights, size)
        backprop(Scores(gradient * self._damping, gradient))
        return -log_likelihood

    def _sample(
        self, messages: Sequence[Sequence[str]], rows: np.ndarray, scores: np.ndarray, normalizers: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, float]:
        """The posterior's draws as positions in `rows`, their weights, and the messages' log-likelihood."""
        lm, lexicon = self.resources.lm, self.resources.lexicon
        columns = self._row_tokens[rows].tolist(), scores.tolist(), normalizers.tolist()
        items: dict[str, str | SourceWords] = {}
        for key in {key for keys in messages for key in keys}:
            items[key] = lexicon.lm_token(key)
            if (group := self._groups.get(key)) is not None:
                start, end = rows.searchsorted(self._starts[group : group + 2]).tolist()
                items[key] = SourceWords(start, *(column[start:end] for column in columns))
        samples, total = [], 0.0
        for keys in messages:
            message = [items[key] for key in keys]
            drawn, log_likelihood = sample_posterior(message, lm, self.settings.particles, self._particle_rng)
            samples += drawn
            total += log_likelihood
        return np.array([row for row, _ in samples], int), np.array([weight for _, weight in samples]), total

    def trained_resources(self) -> Resources:
        """The model's files, with the channel as it stands."""
        return self.resources.plus({Channel.FILE: self.channel().to_bytes()})

    def channel(self) -> Channel:
        """The model as it stands, without the pairs and rules that cannot matter."""
        pairs, lexicon = self.pairs, self.resources.lexicon
        dense = dict(zip(self._start, self.model.get_param("dense").tolist()))
        changes = pairs.form_numbers != KEPT_NUMBER
        emitted = self.model.predict(None).full
        scores = emitted + self._evidence
        if self.settings.keeps:
            dense["keep"] -= self.settings.keep_penalty
            scores -= self.settings.keep_penalty * ~changes
            # The likeliest weight for a written word as a whole makes it as frequent as the corpus has it.
            scores += self._trained * (
                np.log(self._counts) - log_totals(pairs.groups, scores + self._log_uses)
            )
            emitted = scores
        log_normalizers = np.log(self.emissions.normalizers(emitted))[:-1]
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
            dense,
            {name: round(weight, 2) for name, weight in rules if abs(weight) >= 0.01},
            self._cutoffs,
            log_normalizers.astype(np.float32),
            table,
        )


def _rounded(values: np.ndarray) -> np.ndarray:
    """Steps of 1/32 are fine enough, and compress well."""
    return (np.round(values * 32) / 32).astype(np.float16)

import math
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import huber
from thinc.api import Model

from spacy_unlol import ModelError
from spacy_unlol.candidates.retrieval import Retriever, Spellings
from spacy_unlol.methods.shared.protocol import Message
from spacy_unlol.methods.unlol.channel import Channel
from spacy_unlol.methods.unlol.features import KEPT_NUMBER, PRIOR, context_evidence
from spacy_unlol.methods.unlol.method import UnlolMethod
from spacy_unlol.methods.unlol.objectives import COUNT_ERROR_LIMIT, COUNT_WEIGHT
from spacy_unlol.methods.unlol.optimizer import TruncatedGradient
from spacy_unlol.methods.unlol.settings import ChannelSettings
from spacy_unlol.methods.unlol.shortlist import shortlist
from spacy_unlol.methods.unlol.training import Trainer
from spacy_unlol.pipeline.loading import load_normalizer
from spacy_unlol.text.words import keys_of, split_words

PAPER = {"features": ("pairs", "ranks"), "full_weight_count": 0}
KEYS = ["r", "u", "going", "home", "tonite"]


class Enumeration:
    """The losses of the message KEYS, by listing every sequence of standard words."""

    def __init__(self, trainer):
        pairs, resources = trainer.pairs, trainer.resources
        self.lexicon, self.lm = resources.lexicon, resources.lm
        written = pairs.written.words[pairs.groups]
        standard = Retriever.load(resources).standard.words
        self.forms = np.where(pairs.form_numbers == KEPT_NUMBER, "<oov>", standard[pairs.form_numbers])
        self.rows = {key: np.flatnonzero(written == key) for key in KEYS if self.lexicon.is_noisy(key)}
        self.noisy = np.array([self.lexicon.is_noisy(word) for word in written])
        self.noisy_words = len(set(written[self.noisy]))
        self.evidence = context_evidence(pairs, trainer.settings, resources)
        uses = Counter()
        for word, count in zip(self.lexicon.words, self.lexicon.counts):
            uses[self.lexicon.lm_token(word)] += count
        self.uses = np.array([uses[form] for form in self.forms])

    def joint(self, scores):
        """For each row, the sum of P(t) exp(score) over the sequences that hold it."""
        sums = np.zeros(len(scores))
        for path in product(*self.rows.values()):
            forms = dict(zip(self.rows, self.forms[list(path)]))
            fit = self.lm.advance(self.lm.start, [*(forms.get(key, key) for key in KEYS), "</s>"])[0]
            sums[list(path)] += math.exp(fit + scores[list(path)].sum())
        return sums

    def paper_loss(self, scores):
        """-ln Σ_t P(t) P(s | t)."""
        spellings = [self.noisy & (self.forms == form) for form in self.forms]
        normalizers = [max(self.noisy_words - own.sum(), 1) + np.exp(scores[own]).sum() for own in spellings]
        return -math.log(self.joint(scores - np.log(normalizers)).sum())

    def context_loss(self, scores):
        """-ln P(contexts | written words), but for a constant."""
        scores = scores + self.evidence
        totals = [self.uses[rows] @ np.exp(scores[rows]) for rows in self.rows.values()]
        return np.log(totals).sum() - math.log(self.joint(scores).sum())

    def spelling_loss(self, scores, joint, full_weight_count):
        """How badly the scores alone predict each word's posterior and its count."""
        loss = 0.0
        for key, rows in self.rows.items():
            expected, count = self.uses[rows] * np.exp(scores[rows]), self.count(key)
            entropy = -joint[rows] @ np.log(expected / expected.sum()) / joint[rows].sum()
            surprise = COUNT_WEIGHT * huber(COUNT_ERROR_LIMIT, math.log(expected.sum() / count))
            loss += min(full_weight_count / count, 1) * (entropy + surprise)
        return loss

    def count(self, key):
        return self.lexicon.counts[self.lexicon.index[key]]


def slopes(loss, point):
    return np.array([(loss(point + step) - loss(point - step)) / 2e-2 for step in 1e-2 * np.eye(len(point))])


def after_one_message(toy, toy_work, **options):
    """A trainer with random weights for the pairs, and the gradient of KEYS."""
    settings = ChannelSettings(shortlist=3, particles=20_000, nested_samples=3000, **options)
    trainer = Trainer(toy, toy_work.shards, settings)
    weights = np.random.default_rng(0).normal(2, 1, len(trainer.pairs.groups))
    trainer.model.set_param("pairs", weights.astype(np.float32))
    trainer.update([KEYS])
    return trainer


@pytest.mark.parametrize(
    "options, loss", [(PAPER, "paper_loss"), ({"pooled_weight": 0.3, "vector_weight": 0.5}, "context_loss")]
)
def test_the_pairs_sampled_gradient_matches_exact_enumeration(toy, toy_work, options, loss):
    trainer = after_one_message(toy, toy_work, **options)
    exact = slopes(getattr(Enumeration(trainer), loss), trainer.model.predict(None).full)
    assert np.abs(exact).max() > 0.3
    assert trainer.model.get_grad("pairs") == pytest.approx(exact, abs=0.04)


@pytest.mark.parametrize("name", ["dense", "rules"])
def test_the_shared_weights_damped_gradient_matches_exact_enumeration(toy, toy_work, name):
    trainer = after_one_message(toy, toy_work, full_weight_count=3)
    model, enumeration = trainer.model, Enumeration(trainer)
    assert enumeration.count("u") > 3
    joint = enumeration.joint(model.predict(None).full + enumeration.evidence)

    def loss(weights):
        model.set_param(name, weights.astype(np.float32))
        return enumeration.spelling_loss(model.predict(None).shared, joint, 3)

    exact = slopes(loss, model.get_param(name).copy())
    assert np.abs(exact).max() > 0.1
    assert model.get_grad(name) == pytest.approx(exact, abs=0.04)


def test_a_frequent_spelling_is_as_likely_as_the_corpus_has_it(toy_pipeline):
    resources = load_normalizer(toy_pipeline).resources
    written, standard = resources.lexicon.counts[resources.lexicon.ids(["u", "you"])]
    scored = Channel.load(resources).score(["u"], full_scan=True)
    (log_probability,) = scored.log_probabilities[scored.forms == "you"]
    assert log_probability == pytest.approx(math.log(written / (written + standard)), abs=0.3)


def test_the_config_lets_the_dense_weights_leave_the_prior(toy_pipeline):
    weights = Channel.load(load_normalizer(toy_pipeline).resources).dense_weights
    assert max(abs(weight) for name, weight in weights.items() if name not in PRIOR) > 0.5


def test_the_keep_penalty_reaches_seen_and_unseen_words(toy, toy_work):
    def odds_of_keeping(penalty):
        channel = Trainer(toy, toy_work.shards, ChannelSettings(keep_penalty=penalty)).channel()
        scored = channel.score(["tonite", "tomorroww"], full_scan=True)
        scores, kept = scored.log_probabilities + scored.log_normalizers, scored.form_numbers == KEPT_NUMBER
        return scores[kept] - [scores[~kept & (scored.groups == group)].max() for group in (0, 1)]

    assert odds_of_keeping(0.0) - odds_of_keeping(2.0) == pytest.approx([2, 2], abs=0.1)


def test_a_batch_without_noisy_words_teaches_nothing(toy, toy_work):
    trainer = Trainer(toy, toy_work.shards, ChannelSettings())
    assert trainer.update([["going", "home"]]) == 0
    assert not trainer.model.get_grad("dense").any()


@pytest.mark.parametrize("options", [PAPER, {}])
def test_training_raises_the_likelihood_and_repeats_under_a_seed(toy, toy_work, options):
    messages = [keys_of(split_words(line)) for line in toy_work.noisy_sample.read_text().splitlines()]

    def train():
        trainer = Trainer(toy, toy_work.shards, ChannelSettings(**options))
        optimizer = TruncatedGradient(
            0.5, half_life=10, l1={"pairs": 0.01}, rate_scales={"dense": 0.1}, adaptive=True
        )
        losses = []
        for _ in range(10):
            losses.append(trainer.update(messages))
            trainer.model.finish_update(optimizer)
        return losses, trainer.channel().to_bytes()

    losses, saved = train()
    assert losses[-1] < 0.95 * losses[0]
    assert train() == (losses, saved)


@pytest.mark.parametrize("decoder", ["viterbi", "proposal"])
def test_both_decoders(toy, toy_pipeline, decoder):
    trained = Channel.load(load_normalizer(toy_pipeline).resources)
    channel = replace(trained, settings=ChannelSettings(decoder=decoder, decoder_candidates=3))
    method = UnlolMethod(toy.plus({Channel.FILE: channel.to_bytes()}))
    (proposal,) = method.propose([Message.of(["i", "luv", "this", "sogn"])])
    assert {i: next(c.form for c in ranked if c.form) for i, ranked in proposal.items()} == {
        1: "love",
        3: "song",
    }
    assert all(
        len(ranked) <= 4 and sum(c.probability for c in ranked) == pytest.approx(1)
        for ranked in proposal.values()
    )


def test_frequency_brings_a_common_word_into_the_papers_shortlist(toy):
    def first_form(weight):
        settings = ChannelSettings(shortlist=1, shortlist_frequency=weight, **PAPER)
        return toy.lexicon.standard_words[shortlist(Spellings(["tonite"]), toy, settings, 1)[1][0]]

    assert first_form(0.001) == "tonight"
    assert first_form(100.0) == toy.lexicon.standard_words[0]


def test_truncated_gradient_zeroes_small_weights_and_decays():
    model = Model("toy", lambda *_: None, params={"pairs": np.array([0.05, -0.05, 2.0], "f")})
    optimizer = TruncatedGradient(1.0, half_life=1, l1={"pairs": 0.1}, rate_scales={}, adaptive=False)
    model.inc_grad("pairs", np.array([0, 0, 0.5], "f"))
    model.finish_update(optimizer)
    optimizer.step_schedules()
    assert model.get_param("pairs") == pytest.approx([0, 0, 1.4])
    assert optimizer.learn_rate == 0.5


def test_a_weight_without_its_feature_is_named(toy, toy_work):
    channel = Trainer(toy, toy_work.shards, ChannelSettings()).channel()
    channel.dense_weights["rhymes"] = 1.0
    with pytest.raises(ModelError, match="rhymes"):
        channel.score(["tomorroww"], full_scan=True)

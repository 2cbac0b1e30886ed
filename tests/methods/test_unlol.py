import math
from itertools import product

import numpy as np
import pytest
from thinc.api import Model

from spacy_unlol import ModelError
from spacy_unlol.candidates.retrieval import Retriever
from spacy_unlol.methods.shared.protocol import Message
from spacy_unlol.methods.unlol.features import KEPT_NUMBER, context_evidence
from spacy_unlol.methods.unlol.method import UnlolMethod
from spacy_unlol.methods.unlol.optimizer import TruncatedGradient
from spacy_unlol.methods.unlol.settings import ChannelSettings
from spacy_unlol.methods.unlol.training import Trainer
from spacy_unlol.text.words import keys_of, split_words

PAPER = {"features": ("pairs", "ranks"), "full_weight_count": 0}


def exact_log_likelihood(trainer, scores, keys):
    """ln Σ_t P(t) P(s | t), by listing every sequence of standard words."""
    pairs, lexicon, lm = trainer.pairs, trainer.resources.lexicon, trainer.resources.lm
    written = pairs.written.words[pairs.groups]
    forms = np.where(
        pairs.form_numbers == KEPT_NUMBER,
        "<oov>",
        Retriever.load(trainer.resources).standard.words[pairs.form_numbers],
    )
    noisy = np.array([lexicon.is_noisy(word) for word in written])
    evidence = context_evidence(pairs, trainer.settings, trainer.resources)

    def log_normalizer(form):
        rows = noisy & (forms == form) & ~((pairs.form_numbers == KEPT_NUMBER) & np.isin(written, ["2", "4"]))
        rest = 1 if trainer.settings.keeps else max(len(set(written[noisy])) - rows.sum(), 1)
        return math.log(rest + np.exp(scores[rows]).sum())

    columns = [
        [
            (forms[row], scores[row] + evidence[row] - log_normalizer(forms[row]))
            for row in np.flatnonzero(written == key)
        ]
        if lexicon.is_noisy(key)
        else [(key, -log_normalizer(key) if trainer.settings.keeps else 0.0)]
        for key in keys
    ]
    paths = (
        sum(s for _, s in path) + lm.advance(lm.start, [*(t for t, _ in path), "</s>"])[0]
        for path in product(*columns)
    )
    return math.log(sum(map(math.exp, paths)))


@pytest.mark.parametrize(
    "options", [PAPER, {"full_weight_count": 0, "pooled_weight": 0.3, "vector_weight": 0.5}]
)
def test_the_sampled_gradient_matches_exact_enumeration(toy, toy_work, options):
    trainer = Trainer(
        toy, toy_work.shards, ChannelSettings(shortlist=3, particles=20_000, nested_samples=3000, **options)
    )
    keys = ["r", "u", "going", "home", "tonite"]
    scores = np.random.default_rng(0).normal(-1, 1, len(trainer.pairs.groups))
    sampled, _ = trainer.gradient(scores, [keys])
    base = exact_log_likelihood(trainer, scores, keys)
    exact = np.array(
        [
            (base - exact_log_likelihood(trainer, scores + 1e-5 * step, keys)) / 1e-5
            for step in np.eye(len(scores))
        ]
    )
    assert np.abs(exact).max() > 0.3
    assert sampled == pytest.approx(exact, abs=0.04)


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
def test_both_decoders(toy, toy_work, decoder):
    method = UnlolMethod(
        Trainer(
            toy, toy_work.shards, ChannelSettings(decoder=decoder, decoder_candidates=3)
        ).trained_resources()
    )
    (proposal,) = method.propose([Message.of(["i", "luv", "this", "sogn"])])
    assert {i: next(c.form for c in ranked if c.form) for i, ranked in proposal.items()} == {
        1: "love",
        3: "song",
    }
    assert all(
        len(ranked) <= 4 and sum(c.probability for c in ranked) == pytest.approx(1)
        for ranked in proposal.values()
    )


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

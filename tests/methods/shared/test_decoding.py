import math
import random
from itertools import product

import pytest

from spacy_unlol.methods.shared.decoding import Arc, decode


@pytest.mark.parametrize("seed", range(8))
def test_viterbi_and_posteriors_match_brute_force(toy, seed):
    rng = random.Random(seed)
    words = ["i", "you", "see", "to", "the", "are", "going", "love", "<oov>"]
    lattice = [
        [
            Arc(tuple(rng.sample(words, rng.choice([1, 1, 2]))), rng.uniform(-4, 0))
            for _ in range(rng.randint(1, 4))
        ]
        for _ in range(5)
    ]

    def score(path):
        arcs = [column[choice] for column, choice in zip(lattice, path)]
        tokens = [token for arc in arcs for token in arc.tokens]
        return sum(arc.score for arc in arcs) + toy.lm.advance(toy.lm.start, [*tokens, "</s>"])[0]

    scores = {path: score(path) for path in product(*(range(len(column)) for column in lattice))}
    total = sum(map(math.exp, scores.values()))
    decoded = decode(lattice, toy.lm)
    assert tuple(decoded.path) == max(scores, key=scores.get)
    for position, posteriors in enumerate(decoded.posteriors):
        for choice, posterior in enumerate(posteriors):
            expected = sum(math.exp(s) for path, s in scores.items() if path[position] == choice) / total
            assert posterior == pytest.approx(expected, abs=1e-6)


def test_a_long_message_does_not_underflow(toy):
    decoded = decode([[Arc(("you",), -40.0), Arc(("the",), -41.0)]] * 2000, toy.lm)
    assert all(sum(posteriors) == pytest.approx(1) for posteriors in decoded.posteriors)

"""The lattice decoder that the methods share: the best path and each choice's posterior."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from ...resources.language_model import LanguageModel, State
from ...text.words import END


class Arc(NamedTuple):
    """One reading of a word: its language-model tokens and its log emission score."""

    tokens: tuple[str, ...]
    score: float


class Decoded(NamedTuple):
    """For each word, the number of its best arc and the probability of each of its arcs."""

    path: list[int]
    posteriors: list[list[float]]


def decode(lattice: Sequence[Sequence[Arc]], lm: LanguageModel, *, beam: int = 30) -> Decoded:
    """Viterbi and forward-backward over a message. Exact while no word has over `beam` histories."""
    # For each history: its best log score, and its share of the forward mass.
    layer: dict[State, tuple[float, float]] = {lm.start: (0.0, 1.0)}
    steps = []
    for column in [*lattice, [Arc((END,), 0.0)]]:
        scored = [
            (state, choice, arc.score + log_probability, following)
            for state in layer
            for choice, arc in enumerate(column)
            for log_probability, following in [lm.advance(state, arc.tokens)]
        ]
        peak = max(edge[2] for edge in scored)
        best: dict[State, tuple[float, State, int]] = {}
        masses: dict[State, float] = {}
        edges = []
        for state, choice, score, following in scored:
            path_score, mass = layer[state]
            flow = mass * math.exp(max(score - peak, -300))
            masses[following] = masses.get(following, 0.0) + flow
            edges.append((state, choice, flow, following))
            if following not in best or path_score + score > best[following][0]:
                best[following] = (path_score + score, state, choice)
        kept = (
            heapq.nlargest(beam, best, key=lambda state: best[state][0]) if len(best) > beam else list(best)
        )
        total = sum(masses[state] for state in kept)
        layer = {state: (best[state][0], masses[state] / total + 1e-100) for state in kept}
        steps.append((len(column), edges, masses, best))

    state = max(layer, key=lambda state: layer[state][0])
    shares = {state: mass for state, (_, mass) in layer.items()}
    path, posteriors = [], []
    for size, edges, masses, best in reversed(steps):
        _, state, choice = best[state]
        path.append(choice)
        posterior = [0.0] * size
        earlier: dict[State, float] = {}
        for previous, choice, flow, following in edges:
            share = shares.get(following, 0.0) * flow / masses[following]
            posterior[choice] += share
            earlier[previous] = earlier.get(previous, 0.0) + share
        posteriors.append(posterior)
        shares = earlier
    return Decoded(path[:0:-1], posteriors[:0:-1])


def softmax(scores: Sequence[float]) -> list[float]:
    """Probabilities in proportion to the exponentials of the scores."""
    peak = max(scores)
    weights = [math.exp(score - peak) for score in scores]
    total = sum(weights)
    return [weight / total for weight in weights]

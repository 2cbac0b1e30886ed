"""Sequential Monte Carlo estimates of the two expectations in the gradient."""

import math
import random
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import group_bounds
from ...resources.language_model import LanguageModel, State
from ...text.words import END


class SourceWords(NamedTuple):
    """The standard words that one noisy word may come from. They fill consecutive rows of the pair table."""

    first_row: int
    tokens: list[str]
    scores: list[float]  # θ·f(s, t), not normalized
    log_normalizers: list[float]  # ln Z(t)


class _Particle(NamedTuple):
    """Particles that have drawn the same words so far, kept as one."""

    copies: int
    state: State
    log_weight: float
    rows: tuple[int, ...]


def sample_posterior(
    message: Sequence[str | SourceWords], lm: LanguageModel, particles: int, rng: random.Random
) -> tuple[list[tuple[int, float]], float]:
    """(row, weight) samples for the outer expectation, and the estimated log-likelihood of the noisy stretches.

    Once all particles share a history, what follows is independent of what they drew. Their weights are
    then final, and starting afresh lowers the variance of the rest.
    """
    samples: list[tuple[int, float]] = []
    log_likelihood = 0.0
    swarm = [_Particle(particles, lm.start, 0.0, ())]
    for position, item in enumerate([*message, END]):
        if isinstance(item, SourceWords):
            swarm = [child for particle in swarm for child in _extend(particle, item, lm, rng)]
            continue
        steps = [lm.advance(particle.state, (item,)) for particle in swarm]
        if not swarm[0].rows:
            swarm = [_Particle(particles, steps[0][1], 0.0, ())]
            continue
        swarm = [
            _Particle(p.copies, state, p.log_weight + fit, p.rows) for p, (fit, state) in zip(swarm, steps)
        ]
        if position == len(message) or all(particle.state == swarm[0].state for particle in swarm):
            peak = max(particle.log_weight for particle in swarm)
            weights = [particle.copies * math.exp(particle.log_weight - peak) for particle in swarm]
            total = sum(weights)
            samples += [(row, weight / total) for p, weight in zip(swarm, weights) for row in p.rows]
            log_likelihood += peak + math.log(total / particles)
            swarm = [_Particle(particles, swarm[0].state, 0.0, ())]
    return samples, log_likelihood


def _extend(
    particle: _Particle, options: SourceWords, lm: LanguageModel, rng: random.Random
) -> list[_Particle]:
    """Draw from the proposal, exp(θ·f) P(t | history). The weight gains its normalizer and loses Z(t)."""
    fits = lm.alternatives(particle.state, options.tokens)
    proposal = [math.exp(score + fit) + 1e-300 for score, fit in zip(options.scores, fits)]
    log_weight = particle.log_weight + math.log(sum(proposal))
    drawn = Counter(rng.choices(range(len(proposal)), proposal, k=particle.copies))
    return [
        _Particle(
            copies,
            lm.advance(particle.state, (options.tokens[choice],))[1],
            log_weight - options.log_normalizers[choice],
            (*particle.rows, options.first_row + choice),
        )
        for choice, copies in drawn.items()
    ]


class Emissions:
    """The locally normalized channel P(s | t) over a table of pairs.

    `rest` is each standard word's mass outside the table, where no feature fires.
    """

    def __init__(self, form_numbers: np.ndarray, rest: np.ndarray) -> None:
        self.form_numbers, self.rest = form_numbers, rest
        self._by_form = np.argsort(form_numbers, kind="stable")
        self._starts = group_bounds(form_numbers[self._by_form], len(rest))

    def normalizers(self, scores: np.ndarray) -> np.ndarray:
        """Z(t) of each standard word, given every row's score."""
        return self.rest + np.bincount(self.form_numbers, np.exp(scores), len(self.rest))

    def sample(self, scores: np.ndarray, form_numbers: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """For each given form, the row of a spelling drawn from P(s | t), or -1 for one outside the table."""
        probabilities = np.exp(scores) / self.normalizers(scores)[self.form_numbers]
        cumulative = np.concatenate([[0.0], np.cumsum(probabilities[self._by_form])])
        places = np.searchsorted(
            cumulative, cumulative[self._starts[form_numbers]] + rng.random(len(form_numbers)), "right"
        )
        rows = np.append(self._by_form, -1)[places - 1]
        return np.where((rows >= 0) & (self.form_numbers[rows] == form_numbers), rows, -1)

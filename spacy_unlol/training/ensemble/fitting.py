"""Fitting a Scorer: a softmax over a word's candidates, in which keeping the word scores 0."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.linalg import block_diag
from thinc.api import Adam

from ...arrays import expand_ranges, group_softmax, groups_of
from ...methods.ensemble.network import Network, group_of
from ...progress import progress
from ..layers import feed_forward, linear_layers

SPANS_PER_STEP, MIN_NETWORK_STEPS = 256, 300
ROWS_SCORED_AT_ONCE = 50_000


@dataclass(eq=False)
class RankingData:
    """Training data: groups of rows, one group for each word and one row for each of its candidates."""

    names: tuple[str, ...]
    # One for each row:
    features: np.ndarray
    right: np.ndarray
    # One for each group:
    sizes: np.ndarray
    keeping_right: np.ndarray
    may_keep: np.ndarray
    weights: np.ndarray
    # Whether `right` and `keeping_right` are probabilities to match. Otherwise they mark answers, any of which will do.
    soft: bool = False

    @staticmethod
    def joined(parts: Sequence["RankingData"]) -> "RankingData":
        arrays: dict[str, Any] = {
            f.name: np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(RankingData)[1:-1]
        }
        return replace(parts[0], **arrays)

    def only(self, wanted: np.ndarray) -> "RankingData":
        """The groups that a mask marks."""
        rows = wanted.repeat(self.sizes)
        of_groups: dict[str, Any] = {f.name: getattr(self, f.name)[wanted] for f in fields(self)[3:-1]}
        return replace(self, features=self.features[rows], right=self.right[rows], **of_groups)

    def seeing(self, groups: Container[str]) -> "RankingData":
        """The same rows, with only the features of these groups."""
        columns = [number for number, name in enumerate(self.names) if group_of(name) in groups]
        names = tuple(self.names[number] for number in columns)
        return replace(self, names=names, features=self.features.take(columns, axis=1))

    def probabilities(self, scorer: Network) -> np.ndarray:
        """Each row's probability under a scorer."""
        starts = range(0, len(self.features), ROWS_SCORED_AT_ONCE)
        scores = [
            scorer([(self.names, self.features[start : start + ROWS_SCORED_AT_ONCE])]) for start in starts
        ]
        groups = groups_of(self.sizes)
        return group_softmax(groups, np.concatenate(scores), self.may_keep[groups])

    def taught_by(self, scorers: Sequence[Network]) -> "RankingData":
        """The same rows, with the scorers' mean probabilities as the answers."""
        return self._aiming_at(np.mean([self.probabilities(scorer) for scorer in scorers], axis=0))

    def softened(self, scorer: Network) -> "RankingData":
        """The same answers as probabilities. Where several will do, they share as the scorer has them."""
        groups = groups_of(self.sizes)
        return self._aiming_at(
            _posteriors(groups, self.probabilities(scorer), self.right, self.keeping_right)
        )

    def _aiming_at(self, right: np.ndarray) -> "RankingData":
        return replace(
            self, right=right, keeping_right=1 - np.bincount(groups_of(self.sizes), right), soft=True
        )


class Schedule(NamedTuple):
    """How one network is trained."""

    hidden: Sequence[int]  # ignored for a network that goes on from another
    epochs: float
    dropout: float = 0.0
    rate: float = 0.005
    weight_decay: float = 0.15


def _posteriors(
    groups: np.ndarray, probabilities: np.ndarray, right: np.ndarray, keeping_right: np.ndarray
) -> np.ndarray:
    """Each row's probability, given that one of its group's right answers holds."""
    keeping = (1 - np.bincount(groups, probabilities)).clip(1e-30) * keeping_right
    wanted = right * probabilities
    return wanted / ((np.bincount(groups, wanted) + keeping)[groups] + 1e-200)


def gradient(data: RankingData, chosen: np.ndarray, rows: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """The weighted loss's gradient for the scores of the chosen groups' rows."""
    groups = groups_of(data.sizes[chosen])
    probabilities, wanted = group_softmax(groups, scores, data.may_keep[chosen][groups]), data.right[rows]
    if not data.soft:
        wanted = _posteriors(groups, probabilities, wanted, data.keeping_right[chosen])
    return (probabilities - wanted) * data.weights[chosen][groups]


def fit(
    data: RankingData,
    schedule: Schedule,
    seed: int,
    without: Sequence[str] = (),
    start: Network | None = None,
) -> Network:
    """Train a new network, or go on from `start`. `without` names groups of features that it may not see."""
    rng, bounds = np.random.default_rng(seed), np.append(0, data.sizes.cumsum())
    sample = data.features[:: len(data.features) // 200_000 + 1].astype(np.float32)
    seen = np.array([group_of(name) not in without for name in data.names])
    means, factors = sample.mean(axis=0), (1 / np.maximum(sample.std(axis=0), 0.3)).astype(np.float32)
    hidden = [len(biases) for _, biases in start.layers[:-1]] if start else schedule.hidden
    network = feed_forward((len(data.names), *hidden, 1), seed, schedule.dropout)
    layers = linear_layers(network)
    if start:
        for layer, (weights, biases) in zip(layers, start.arranged(data.names)):
            if layer is layers[0]:
                weights, biases = weights / factors, biases + weights @ means
            layer.set_param("W", layer.ops.asarray2f(weights.tolist()))
            layer.set_param("b", layer.ops.asarray1f(biases.tolist()))
    factors *= seen
    optimizer = Adam(
        schedule.rate, L2=schedule.weight_decay * (start is None), grad_clip=0.0, use_averages=False
    )
    steps = max(
        int(schedule.epochs * len(data.sizes) / SPANS_PER_STEP), MIN_NETWORK_STEPS if start is None else 1
    )
    order = np.concatenate(
        [rng.permutation(len(data.sizes)) for _ in range(steps * SPANS_PER_STEP // len(data.sizes) + 1)]
    )
    for step in progress(range(steps), "Training a network"):
        chosen = order[step * SPANS_PER_STEP : (step + 1) * SPANS_PER_STEP]
        rows, _ = expand_ranges(bounds[chosen], bounds[chosen + 1])
        scores, backprop = network.begin_update((data.features[rows] - means) * factors)
        backprop((gradient(data, chosen, rows, scores[:, 0]) / SPANS_PER_STEP).astype(np.float32)[:, None])
        optimizer.learn_rate = schedule.rate * min((step + 1) / 50, 1 - step / steps)
        network.finish_update(optimizer)
    trained = [(np.array(layer.get_param("W")), np.array(layer.get_param("b"))) for layer in layers]
    weights = trained[0][0] * factors  # the standardizing moves into the first layer
    trained[0] = (weights, trained[0][1] - weights @ means)
    return Network(data.names, trained)


def mean_of(scorers: Sequence[Network]) -> Network:
    """One wide network whose score is the mean of these networks' scores. They have the same features and depth."""
    layers, depth = [], len(scorers[0].layers)
    for number, alike in enumerate(zip(*(scorer.layers for scorer in scorers))):
        weights, biases = zip(*alike)
        if number == depth - 1:
            layers.append((np.hstack(weights) / len(scorers), np.mean(biases, axis=0)))
        else:
            layers.append((block_diag(*weights) if number else np.vstack(weights), np.concatenate(biases)))
    return Network(scorers[0].names, layers)

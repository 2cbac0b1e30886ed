"""The ranker: small thinc networks that score each candidate, trained with a softmax over a word's candidates."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from thinc.api import Adam, Dropout, Linear, Model, Relu, chain, fix_random_seed, use_ops

from ...arrays import groups_of, log_softmax_within, spans
from ...resources.archive import Arrays

BATCH_SIZE = 128
LEARN_RATE = 0.004
WEIGHT_DECAY = 0.02


class Choices(NamedTuple):
    """Training data. Group i has the rows from `starts[i]` to `starts[i + 1]`."""

    features: np.ndarray
    starts: np.ndarray
    truths: np.ndarray  # for each row, the share of its group's cases in which it is right
    weights: np.ndarray  # for each group


class Recipe(NamedTuple):
    networks: int
    hidden: Sequence[int]
    epochs: int
    dropout: float


def _network(width: int, hidden: Sequence[int], dropout: float = 0.0) -> Model:
    with use_ops("numpy"):
        layers: list[Model] = [Dropout(dropout / 3)]
        for inputs, outputs in zip([width, *hidden], hidden):
            layers += [Relu(outputs, inputs), Dropout(dropout)]
        return chain(layers[0], layers[1], *layers[2:], Linear(1, hidden[-1]))


def _weighted_layers(network: Model) -> list[Model]:
    return [layer for layer in network.layers if "W" in layer.param_names]


class Ranker:
    def __init__(self, means: np.ndarray, scales: np.ndarray, networks: list[Model]) -> None:
        self.means, self.scales, self.networks = means, scales, networks

    def _standardized(self, features: np.ndarray) -> np.ndarray:
        return np.ascontiguousarray((features.astype(np.float32) - self.means) / self.scales)

    def scores(self, features: np.ndarray) -> np.ndarray:
        """One column for each network."""
        inputs = self._standardized(features)
        return np.hstack([network.predict(inputs) for network in self.networks]).astype(float)

    def probabilities(self, features: np.ndarray, owners: np.ndarray) -> np.ndarray:
        """The networks' mean probability of each row among those of its owner."""
        return np.mean(
            [np.exp(log_softmax_within(owners, column)) for column in self.scores(features).T], axis=0
        )

    @classmethod
    def fit(cls, data: Choices, recipe: Recipe, seed: int) -> "Ranker":
        features = data.features.astype(np.float32)
        ranker = cls(features.mean(axis=0), np.maximum(features.std(axis=0), 0.25), [])
        data = data._replace(features=ranker._standardized(features))
        for number in range(recipe.networks):
            fix_random_seed(seed * 1000 + number)
            network = _network(features.shape[1], recipe.hidden, recipe.dropout).initialize()
            _train(network, data, recipe.epochs, np.random.default_rng([seed, number]))
            ranker.networks.append(network)
        return ranker

    def arrays(self, prefix: str) -> Arrays:
        arrays = {f"{prefix}.means": self.means, f"{prefix}.scales": self.scales}
        for depth, layers in enumerate(zip(*map(_weighted_layers, self.networks))):
            for name in ("W", "b"):
                arrays[f"{prefix}.{name}{depth}"] = np.stack([layer.get_param(name) for layer in layers])
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays, prefix: str) -> "Ranker":
        depths = range(sum(name.startswith(f"{prefix}.W") for name in arrays))
        weights, biases = ([arrays[f"{prefix}.{name}{depth}"] for depth in depths] for name in ("W", "b"))
        networks = []
        for number in range(len(weights[0])):
            networks.append(_network(weights[0].shape[2], [w.shape[1] for w in weights[:-1]]))
            for layer, w, b in zip(_weighted_layers(networks[-1]), weights, biases):
                layer.set_param("W", w[number])
                layer.set_param("b", b[number])
        return cls(arrays[f"{prefix}.means"], arrays[f"{prefix}.scales"], networks)


def _train(network: Model, data: Choices, epochs: int, rng: np.random.Generator) -> None:
    """Groups are drawn in proportion to their weights, so light ones cost little time."""
    steps = max(int(epochs * data.weights.sum() / BATCH_SIZE), 200)
    optimizer = Adam(LEARN_RATE, L2=WEIGHT_DECAY, grad_clip=0.0, use_averages=False)
    batches = rng.choice(len(data.weights), (steps, BATCH_SIZE), p=data.weights / data.weights.sum())
    for step, groups in enumerate(batches):
        optimizer.learn_rate = LEARN_RATE * (1 - step / steps)
        rows, sizes = spans(data.starts[groups], data.starts[groups + 1])
        scores, backprop = network.begin_update(data.features[rows])
        probabilities = np.exp(log_softmax_within(groups_of(sizes), scores[:, 0]))
        backprop(((probabilities - data.truths[rows]) / BATCH_SIZE).astype(np.float32)[:, None])
        network.finish_update(optimizer)

"""The ranker: small thinc networks that score each candidate."""

from collections.abc import Sequence

import numpy as np
from thinc.api import Linear, Model, Relu, chain, use_ops

from ...arrays import log_softmax_within
from ...resources.archive import Arrays


def _network(width: int, hidden: Sequence[int]) -> Model:
    with use_ops("numpy"):
        layers: list[Model] = [Relu(outputs, inputs) for inputs, outputs in zip([width, *hidden], hidden)]
        layers.append(Linear(1, hidden[-1]))
        return chain(layers[0], layers[1], *layers[2:])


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

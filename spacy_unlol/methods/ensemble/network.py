"""A small network that gives each candidate its log odds against keeping the word."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...resources.layers import Layer, Layers
from ..shared.features import select_features

# Features' names (features,), and their values (rows, features).
FeatureBlock = tuple[tuple[str, ...], np.ndarray]


def group_of(name: str) -> str:
    return name.partition(":")[0]


def bounded(log_odds: np.ndarray) -> np.ndarray:
    return np.minimum(np.maximum(log_odds, -12), 12)  # `clip` is slow on the few rows of one message


def joined(blocks: Sequence[FeatureBlock]) -> FeatureBlock:
    """Several blocks side by side, as floats."""
    names = sum((names for names, _ in blocks), ())
    return names, np.concatenate([values for _, values in blocks], axis=1, dtype=np.float32)


@dataclass(eq=False)
class Network:
    """`names` are the features that the first layer was trained on, in its order."""

    names: Sequence[str]
    layers: list[Layer]
    _arrangements: dict[tuple[str, ...], Layers] = field(default_factory=dict, init=False)

    @cached_property
    def groups(self) -> frozenset[str]:
        """The groups of its features."""
        return frozenset(map(group_of, self.names))

    def __call__(self, blocks: Sequence[FeatureBlock]) -> np.ndarray:
        """One score for each row. Features are matched by name, and a missing one raises ModelError."""
        names, values = joined(blocks)
        if not len(values):
            return np.zeros(0, np.float32)
        if (layers := self._arrangements.get(names)) is None:
            layers = self._arrangements[names] = Layers(self.arranged(names))
        return layers(values)[:, 0]

    def arranged(self, names: tuple[str, ...]) -> list[Layer]:
        """The layers, the first with a column for each of these features."""
        trained, biases = self.layers[0]
        weights = np.zeros((len(trained), len(names)), np.float32)
        weights[:, select_features({name: i for i, name in enumerate(names)}, self.names)] = trained
        return [(weights, biases), *self.layers[1:]]

    def arrays(self, prefix: str) -> dict[str, np.ndarray]:
        """The layers under names that start with `prefix`."""
        return {
            f"{prefix}.{k}{i}": array for i, layer in enumerate(self.layers) for k, array in zip("Wb", layer)
        }

    @classmethod
    def from_arrays(cls, names: Sequence[str], arrays: Mapping[str, np.ndarray], prefix: str) -> "Network":
        depth = sum(name.startswith(f"{prefix}.W") for name in arrays)
        return cls(names, [(arrays[f"{prefix}.W{i}"], arrays[f"{prefix}.b{i}"]) for i in range(depth)])

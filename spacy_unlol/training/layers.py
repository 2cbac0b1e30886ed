"""The feed-forward layers and embedding tables that our networks are trained as."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from scipy import sparse
from thinc.api import Linear, Model, NumpyOps, chain, fix_random_seed


def _rectifier(dropout: float, rng: np.random.Generator) -> Model:
    """Several times as fast as thinc's Relu, whose loop branches on every value."""

    def forward(model: Model, inputs: np.ndarray, is_train: bool) -> tuple[np.ndarray, Callable]:
        gains: np.ndarray = inputs > 0
        if is_train and dropout:
            gains = (gains & (rng.random(inputs.shape, np.float32) >= dropout)) * np.float32(
                1 / (1 - dropout)
            )
        return inputs * gains, lambda gradient: gradient * gains

    return Model("rectifier", forward)


def feed_forward(widths: Sequence[int], seed: int, dropout: float = 0.0) -> Model:
    """Linear layers from `widths[0]` inputs to `widths[-1]` outputs, with rectifiers between them."""
    fix_random_seed(seed)
    rng = np.random.default_rng(seed)
    layers: list[Model] = []
    for inputs, outputs in pairwise(widths):
        layers += [Linear(outputs, inputs), _rectifier(dropout, rng)]
    network: Model = chain(layers[0], layers[1], *layers[2:-1])
    for node in network.walk():
        node.ops = NumpyOps(use_blis=False)  # numpy's BLAS is the faster on large batches
    for layer in linear_layers(network):
        layer.initialize()
    return network


def linear_layers(network: Model) -> list[Model]:
    return [layer for layer in network.layers if "W" in layer.param_names]


class EmbeddingTable:
    """An embedding table under row-wise AdaGrad, which touches only the rows of a batch."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values.astype(np.float32)
        self._squares = np.full(len(values), 1e-3, np.float32)

    def update(self, rows: np.ndarray, gradients: np.ndarray, rate: float) -> None:
        touched, places = np.unique(rows, return_inverse=True)
        ones = np.ones(len(rows), np.float32)
        summed = (
            sparse.csc_array((ones, places, np.arange(len(rows) + 1)), (len(touched), len(rows))) @ gradients
        )
        self._squares[touched] += np.einsum("ij,ij->i", summed, summed) / summed.shape[1]
        summed *= (rate / np.sqrt(self._squares[touched]))[:, None]
        self.values[touched] -= summed

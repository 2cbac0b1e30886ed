"""Running a trained feed-forward network.

One product of whole matrices would use every core, and round a row differently in another batch. So each product
has one fixed, small shape: a few rows by a slab of the weights' columns.
"""

from collections.abc import Iterable
from math import ceil

import numpy as np

Layer = tuple[np.ndarray, np.ndarray]  # weights, with a row for each output, and biases
CACHE_LINE = 64
ROWS_PER_PRODUCT = 4
MOST_SLAB_SIZE = 65_536  # with more weights in a product, OpenBLAS starts threads
WIDTH_STEP = 16  # some processors round the rows of a ragged edge unequally


class Layers:
    """Linear layers with rectifiers between them."""

    def __init__(self, layers: Iterable[Layer]) -> None:
        self._layers = [(_slabs(weights), biases) for weights, biases in layers]

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """From a row of inputs to a row of outputs, for each row."""
        rows, width = values.shape
        if missing := -rows % ROWS_PER_PRODUCT:
            values = np.concatenate([values, np.zeros((missing, width), values.dtype)])
        values = values.reshape(-1, ROWS_PER_PRODUCT, width)
        for number, (slabs, biases) in enumerate(self._layers):
            if number:
                np.maximum(values, 0, out=values)
            products = values @ slabs
            values = products[0] if len(slabs) == 1 else np.concatenate(products, axis=2)
            values = values[:, :, : len(biases)]
            values += biases
        return values.reshape(-1, values.shape[2])[:rows]


def _slabs(weights: np.ndarray) -> np.ndarray:
    """From (outputs, inputs) to (slabs, 1, inputs, width), filled up with zeros."""
    outputs, inputs = weights.shape
    steps = ceil(outputs / WIDTH_STEP)
    count = ceil(steps / max(MOST_SLAB_SIZE // (inputs * WIDTH_STEP), 1))
    filled = np.pad(weights, ((0, count * ceil(steps / count) * WIDTH_STEP - outputs), (0, 0)))
    return _aligned(filled.reshape(count, 1, -1, inputs).swapaxes(2, 3))


def _aligned(array: np.ndarray) -> np.ndarray:
    """A copy in 32 bits that starts on a cache line, which makes a product a tenth faster."""
    room = np.empty(4 * array.size + CACHE_LINE, np.uint8)
    copy = np.ndarray(array.shape, np.float32, room, -room.ctypes.data % CACHE_LINE)
    copy[:] = array
    return copy

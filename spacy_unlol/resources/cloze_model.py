"""The cloze model: from the five words on each side of a masked word, which word it is and in which case."""

import zlib
from dataclasses import dataclass

import numpy as np

from .layers import Layers
from .mapped import Buffer, pack_mapped, unpack_mapped

REACH = 5
ENDING_ROWS = 1024  # a word too rare for a row of its own shares one with the words that end like it

_STEPS_BEFORE, _STEPS_AFTER = np.arange(-REACH, 0), np.arange(1, REACH + 1)
CONTEXTS_AT_ONCE = 2000  # bounds the memory of the layers


def ending_row(token: str) -> int:
    """Rows for endings come first in the tables, and then the words' own, in the corpus vocabulary's order."""
    return zlib.crc32(token[-3:].encode("utf8", "replace")) % ENDING_ROWS


def windows(firsts: np.ndarray, lasts: np.ndarray) -> np.ndarray:
    """For each masked word, the positions of the words before its first position and after its last."""
    return np.concatenate([firsts[:, None] + _STEPS_BEFORE, lasts[:, None] + _STEPS_AFTER], axis=1)


def quantized(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A table in 8 bits, and each row's scale."""
    scales = np.maximum(np.abs(table).max(axis=1), 1e-6) / 127
    return np.round(table / scales[:, None]).astype(np.int8), scales.astype(np.float32)


@dataclass(eq=False)
class ClozeModel:
    FILE = "gap_network.arrays"

    arrays: dict[str, np.ndarray]

    def __post_init__(self) -> None:
        depth = sum(name.startswith("W") for name in self.arrays)
        self._layers = Layers((self.arrays[f"W{i}"], self.arrays[f"b{i}"]) for i in range(depth))
        self._cases = Layers([(self.arrays["case_outputs"], self.arrays["case_biases"])])

    def read(self, rows: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        """From the neighbours' rows and shapes, each (words, 2 * REACH), to context vectors (words, width)."""
        if len(rows) > CONTEXTS_AT_ONCE:
            parts = (slice(i, i + CONTEXTS_AT_ONCE) for i in range(0, len(rows), CONTEXTS_AT_ONCE))
            return np.concatenate([self.read(rows[part], shapes[part]) for part in parts])
        arrays = self.arrays
        values = arrays["inputs"].take(rows, axis=0).astype(np.float32)
        values *= arrays["input_scales"][rows][:, :, None]
        values += arrays["shapes"].take(shapes, axis=0)
        return self._layers(values.reshape(len(rows), arrays["W0"].shape[1]))

    def vectors(self, rows: np.ndarray) -> np.ndarray:
        """The words' output vectors. With a context vector, the dot product plus `biases` is the word's fit."""
        return self.arrays["outputs"][rows] * self.arrays["output_scales"][rows][..., None]

    def biases(self, rows: np.ndarray) -> np.ndarray:
        return self.arrays["output_biases"][rows]

    def fits(self, contexts: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """About ln P(word | context) - ln P(word), for each context vector and the word of the same number."""
        return (contexts * self.vectors(rows)).sum(axis=1) + self.biases(rows)

    def cases(self, contexts: np.ndarray) -> np.ndarray:
        """ln P(shape | context), with a column for each Shape."""
        scores = self._cases(contexts)
        return scores - np.log(np.exp(scores).sum(axis=1, keepdims=True))

    def to_bytes(self) -> bytes:
        return pack_mapped({}, self.arrays)

    @classmethod
    def from_bytes(cls, data: Buffer) -> "ClozeModel":
        return cls(unpack_mapped(data)[1])

"""Training and running CRFsuite models that are held as bytes."""

import tempfile
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import import_extra

Items = Sequence[Sequence[str]]  # each position's feature names


def train_crf(
    sequences: Iterable[tuple[Items, Sequence[str]]], *, l1: float, l2: float, iterations: int
) -> bytes:
    """Train on (features, labels) sequences with L-BFGS, and return the model's file."""
    pycrfsuite = import_extra("pycrfsuite", "crfsuite")
    trainer = pycrfsuite.Trainer("lbfgs", {"c1": l1, "c2": l2, "max_iterations": iterations}, verbose=False)
    for items, labels in sequences:
        trainer.append(items, labels)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model")
        trainer.train(str(path))
        return path.read_bytes()


class CrfModel:
    """Labels sequences with the model that `train_crf` returned. Safe across threads."""

    def __init__(self, data: bytes) -> None:
        # CRFsuite trusts its file's offsets, so at least the length in its header has to be right.
        if data[:4] != b"lCRF" or int.from_bytes(data[4:8], "little") != len(data):
            raise ValueError("not a whole CRFsuite model")
        self._data = data  # CRFsuite does not copy it
        self._tagger = import_extra("pycrfsuite", "crfsuite").Tagger()
        self._tagger.open_inmemory(data)
        self._lock = threading.Lock()  # the tagger holds the current sequence
        self.labels: list[str] = self._tagger.labels()

    def tag(self, items: Items) -> list[tuple[str, float]]:
        """The best labels, each with its marginal probability."""
        with self._lock:
            return [
                (label, self._tagger.marginal(label, i)) for i, label in enumerate(self._tagger.tag(items))
            ]

    def marginals(self, items: Items, positions: Iterable[int]) -> list[dict[str, float]]:
        """Every label's probability at each of the positions."""
        with self._lock:
            self._tagger.set(items)
            return [{label: self._tagger.marginal(label, i) for label in self.labels} for i in positions]

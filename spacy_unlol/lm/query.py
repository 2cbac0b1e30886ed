"""KenLM queries, in natural logarithms."""

import gzip
import math
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import kenlm

LN_10 = math.log(10)

State = Any  # kenlm.State: hashable, and equal for histories that predict alike


class LanguageModel:
    FILE = "language_model.gz"

    def __init__(self, data: bytes) -> None:
        """`data` is a gzipped ARPA file or KenLM binary."""
        config = kenlm.Config()
        config.show_progress = False
        config.arpa_complain = kenlm.ARPALoadComplain.NONE
        config.load_method = kenlm.LoadMethod.READ
        # KenLM wants a path, and reads gzip only where it was built with zlib.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model")
            path.write_bytes(gzip.decompress(data))
            self._model = kenlm.Model(str(path), config)
        self.order: int = self._model.order
        self._score = self._model.BaseScore
        self.start, self.no_context = kenlm.State(), kenlm.State()
        self._model.BeginSentenceWrite(self.start)
        self._model.NullContextWrite(self.no_context)

    def advance(self, state: State, tokens: Iterable[str]) -> tuple[float, State]:
        """The log probability of `tokens` in a row, and the state after them."""
        total = 0.0
        for token in tokens:
            following = kenlm.State()
            total += self._score(state, token, following)
            state = following
        return total * LN_10, state

    def alternatives(self, state: State, tokens: Iterable[str]) -> list[float]:
        """The log probability of each token as the next one."""
        score, scratch = self._score, kenlm.State()
        return [score(state, token, scratch) * LN_10 for token in tokens]

    def in_gap(self, state: State, tokens: Iterable[str], right: Sequence[str]) -> list[float]:
        """For each token, the log probability of it and then the one or two words of `right`."""
        score, a, b, first = self._score, kenlm.State(), kenlm.State(), right[0]
        if len(right) == 1:
            return [(score(state, token, a) + score(a, first, b)) * LN_10 for token in tokens]
        second = right[1]
        return [(score(state, t, a) + score(a, first, b) + score(b, second, a)) * LN_10 for t in tokens]

    def phrase(self, text: str) -> float:
        """The log probability of space-separated tokens, without context."""
        return self._model.score(text, False, False) * LN_10

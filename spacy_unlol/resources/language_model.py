"""KenLM queries, in natural logarithms."""

import gzip
import io
import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import kenlm

from ..errors import SetupError
from ..io.atomic import scratch_folder
from ..io.compression import decompressed

LN_10 = math.log(10)
NEVER = -99  # the ARPA format's log10 of zero

State = Any  # kenlm.State: hashable, and equal for histories that predict alike


class LanguageModel:
    """An n-gram model. A history is a state: begin with `start`, or with `no_context` inside a message."""

    FILE = "language_model.gz"

    def __init__(self, data: bytes) -> None:
        """`data` is a gzipped ARPA file or KenLM binary, which a user may have given in another compression."""
        config = kenlm.Config()
        config.show_progress = False
        config.arpa_complain = kenlm.ARPALoadComplain.NONE
        config.load_method = kenlm.LoadMethod.READ
        # KenLM wants a path, and unpacks only the formats that it was built with.
        with decompressed(
            io.BufferedReader(io.BytesIO(gzip.decompress(data))), "The language model"
        ) as plain:
            contents = plain.read()
        with _temporary_file(contents) as path:
            self._model = kenlm.Model(str(path), config)
        self.order: int = self._model.order
        self._score = self._model.BaseScore
        self.start, self.no_context = kenlm.State(), kenlm.State()
        self._model.BeginSentenceWrite(self.start)
        self._model.NullContextWrite(self.no_context)

    @property
    def scores_unknown_words(self) -> bool:
        """Whether the model has a probability for `<unk>`. KenLM makes up a tiny one where it has none."""
        return self._score(self.no_context, "<unk>", kenlm.State()) > NEVER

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

    def gains(
        self, left: Sequence[str], phrases: Iterable[Sequence[str]], right: Sequence[str]
    ) -> list[tuple[float, float, float]]:
        """For each phrase: ln P(phrase | left), what `left` adds to that, and what it adds to ln P(right)."""
        score, (a, b, state) = self._score, (kenlm.State(), kenlm.State(), kenlm.State())
        history = self.start if left[0] == "<s>" else self.no_context
        for token, scratch in zip(left[left[0] == "<s>" :][-2:], (kenlm.State(), state)):
            score(history, token, scratch)
            history = scratch
        right_alone = self._model.score(" ".join(right), False, False)
        found = []
        for phrase in phrases:
            if len(phrase) == 1:
                alone, own = score(self.no_context, phrase[0], a), score(history, phrase[0], a)
                after = a
            else:
                alone = self._model.score(" ".join(phrase), False, False)
                natural, after = self.advance(history, phrase)
                own = natural / LN_10
            following = score(after, right[0], b) + (score(b, right[1], a) if right[1:] else 0.0)
            found.append((own * LN_10, (own - alone) * LN_10, (following - right_alone) * LN_10))
        return found


@contextmanager
def _temporary_file(contents: bytes) -> Iterator[Path]:
    with ExitStack() as stack:
        try:
            path = stack.enter_context(scratch_folder()) / "model"
            path.write_bytes(contents)
        except OSError as error:
            raise SetupError(
                f"Cannot unpack the language model in the temporary folder {tempfile.tempdir or ''} "
                f"({error.strerror}). Free {math.ceil(len(contents) / 2**20)} MB there, "
                "or set TMPDIR to another folder."
            ) from None
        yield path

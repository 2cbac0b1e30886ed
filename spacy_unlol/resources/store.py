"""A model's files as objects, shared by every method that uses the model."""

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .archive import Archive
from .bigrams import Bigrams
from .language_model import LanguageModel
from .lexicon import Lexicon
from .tables import WordTables
from .vectors import Vectors

T = TypeVar("T")


class Resources:
    """An archive's files, each parsed on first use."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._parsed: dict[str, Any] = {}
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Resources, (self.archive,)

    def get(self, name: str, parser: Callable[[bytes], T]) -> T:
        """What `parser` makes of the file `name`, worked out once. A bad file raises ModelError."""
        if name not in self._parsed:
            with self._lock:
                if name not in self._parsed:
                    self._parsed[name] = self.archive.parse(name, parser)
        return self._parsed[name]

    def plus(self, files: Mapping[str, bytes], without: Sequence[str] = ()) -> "Resources":
        """A copy with files added, replaced or taken out, which shares what is already parsed."""
        extended = Resources(self.archive.plus(files, without))
        extended._parsed = {name: value for name, value in self._parsed.items() if name not in files}
        return extended

    @property
    def lexicon(self) -> Lexicon:
        """The model's words, with their counts and status."""
        return self.get(Lexicon.FILE, Lexicon.from_bytes)

    @property
    def lm(self) -> LanguageModel:
        """The n-gram model of standard words."""
        return self.get(LanguageModel.FILE, LanguageModel)

    @property
    def bigrams(self) -> Bigrams:
        """The counts of adjacent words as they were written."""
        return self.get(Bigrams.FILE, Bigrams.from_bytes)

    @property
    def vectors(self) -> Vectors:
        """The commonest words' vectors."""
        return self.get(Vectors.FILE, Vectors.from_bytes)

    @cached_property
    def is_format_1(self) -> bool:
        """Whether the model was trained by release 0.1, whatever has saved it since."""
        return WordTables.FILE not in self.archive

    @cached_property
    def tables(self) -> WordTables:
        """The lists of foreign words, slurs and acronyms that the model was trained with."""
        if self.is_format_1:
            return WordTables.of_format_1()
        return self.get(WordTables.FILE, WordTables.from_bytes)

    def phrase_counts(self, phrases: Sequence[str], *, pool_unknown: bool = False) -> np.ndarray:
        """How often the corpus has each phrase's first two words side by side.

        A word that the lexicon lacks gives 0, or with `pool_unknown` the count of all such words together.
        """
        lexicon = self.lexicon
        first, second = (lexicon.ids(phrase.split(" ")[i] for phrase in phrases) for i in (0, 1))
        known = (first != lexicon.unknown) & (second != lexicon.unknown)
        return self.bigrams.count(first, second) * (known | pool_unknown)

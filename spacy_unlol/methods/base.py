"""The protocol that every method follows, and the resources that they share."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol, TypeVar

from ..candidates.retrieval import Retriever
from ..lexicon import Lexicon
from ..lm.bigrams import Bigrams
from ..lm.query import LanguageModel
from ..lm.vectors import Vectors
from ..storage import Archive
from ..words import CLASSES, keys_of

T = TypeVar("T")


@dataclass(slots=True)
class Message:
    words: list[str]
    keys: list[str]
    targets: frozenset[int] | None = None  # the words known to need a change, if that is known
    settled: set[int] = field(default_factory=set)  # words that the model may not decide

    @classmethod
    def of(cls, words: list[str]) -> "Message":
        return cls(words, keys_of(words))

    @property
    def is_lone_word(self) -> bool:
        """One word, given for correction, is a word without its context rather than a whole message."""
        return self.targets is not None and len(self.words) == 1

    def open_indices(self) -> list[int]:
        """The words that a method may change."""
        indices = range(len(self.keys)) if self.targets is None else sorted(self.targets)
        return [i for i in indices if self.keys[i] not in CLASSES and i not in self.settled]


class Candidate(NamedTuple):
    form: str | None  # lower case; None keeps the word as written
    probability: float
    width: int = 1  # how many written words it replaces
    evidence: Mapping[str, float] | None = None


Proposal = dict[int, list[Candidate]]


class Method(Protocol):
    threshold: float

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of the words worth a look, the method's choice first."""


class Resources:
    """An archive's files, each parsed on first use."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._parsed: dict[str, Any] = {}
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Resources, (self.archive,)

    def get(self, name: str, parser: Callable[[bytes], T]) -> T:
        if name not in self._parsed:
            with self._lock:
                if name not in self._parsed:
                    self._parsed[name] = self.archive.parse(name, parser)
        return self._parsed[name]

    def plus(self, files: Mapping[str, bytes]) -> "Resources":
        """A copy with files added or replaced, which shares what is already parsed."""
        extended = Resources(self.archive.plus(files))
        extended._parsed = {name: value for name, value in self._parsed.items() if name not in files}
        return extended

    @property
    def lexicon(self) -> Lexicon:
        return self.get(Lexicon.FILE, Lexicon.from_bytes)

    @property
    def lm(self) -> LanguageModel:
        return self.get(LanguageModel.FILE, LanguageModel)

    @property
    def bigrams(self) -> Bigrams:
        return self.get(Bigrams.FILE, Bigrams.from_bytes)

    @property
    def vectors(self) -> Vectors:
        return self.get(Vectors.FILE, Vectors.from_bytes)

    @property
    def retriever(self) -> Retriever:
        return self.get(Retriever.FILE, lambda data: Retriever.from_bytes(data, self.lexicon))

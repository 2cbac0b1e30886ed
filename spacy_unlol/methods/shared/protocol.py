"""The protocol that every method follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from ...text.parts import Parts
from ...text.words import CLASSES, keys_of

KEPT = ""  # in place of a form: the word stays as written


@dataclass(slots=True)
class Message:
    """What a method is asked about: one line's words as written, and the key of each."""

    words: list[str]
    keys: list[str]
    targets: frozenset[int] | None = None  # the words known to need a change, if that is known
    settled: set[int] = field(default_factory=set)  # words that the model may not decide
    attached: Sequence[int] = ()  # words with no space before them, for a method that splits compounds
    decorated: Sequence[int] = ()  # words that the text has in decorated letters

    @classmethod
    def of(cls, words: list[str]) -> "Message":
        """A message in which any word may change."""
        return cls(words, keys_of(words))

    @classmethod
    def of_parts(cls, parts: Parts) -> "Message":
        """The same from the finer split."""
        return cls(parts.words, parts.keys, None, set(), parts.attached)

    @property
    def is_lone_word(self) -> bool:
        """One word, given for correction, is a word without its context rather than a whole message."""
        return self.targets is not None and len(self.words) == 1

    def open_indices(self) -> list[int]:
        """The words that a method may change."""
        indices = range(len(self.keys)) if self.targets is None else sorted(self.targets)
        return [i for i in indices if self.keys[i] not in CLASSES and i not in self.settled]


class Candidate(NamedTuple):
    """One thing that a word may become. `evidence` holds the scores behind it, when they were asked for."""

    form: str  # in lower case, or KEPT
    probability: float
    width: int = 1  # how many written words it replaces
    evidence: Mapping[str, float] | None = None
    real_word: bool = False  # whether what it replaces is itself an ordinary word


# By the word's index in its message. Where a pair's candidates and its first word's each have a KEPT of their width,
# they are two choices, and the word's is made if the pair stays.
Proposal = dict[int, list[Candidate]]


class PrunedForm(NamedTuple):
    """A form that was generated for `width` words from `first`, and the part of pruning that dropped it, if any."""

    first: int
    width: int
    form: str
    dropped_by: str | None


class Options(NamedTuple):
    """Those of the user's settings that a method has to know."""

    convention: str = "standard"
    vocabulary: frozenset[str] = frozenset()  # in lower case
    encoder: str | None = None  # the folder of the transformer's pretrained encoder


class Method(Protocol):
    """What a normalizer needs of a method. `threshold` is the least probability of a change, by default."""

    threshold: float
    # Whether it reads `well-knwon` as two words. Such a method reads the text in more detail altogether: it also
    # gets decorated letters as plain ones, and tells names by their context, so that no rule has to.
    splits_compounds: bool

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of the words worth a look, the method's choice first."""


@runtime_checkable
class PredictsCase(Protocol):
    """A method that `restore_case` can ask too."""

    def case_probabilities(self, messages: Sequence[Message]) -> list[np.ndarray]:
        """For each message, each word's probability of each Case: (words, cases). Keys are not read."""

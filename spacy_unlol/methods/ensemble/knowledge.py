"""What the ensemble knows of words before it sees a message: counts, lists, labels and likely slips."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...candidates.near import NearIndex
from ...candidates.own import OwnIndex
from ...candidates.slips import SlipModel
from ...resources.gap_network import GapNetwork
from ...resources.letters import LetterModel
from ...resources.lexicon import UNLISTED_SIZE, Kind
from ...resources.ngrams import Ngrams
from ...resources.wordbook import Flag, Wordbook
from ...text.words import NUMBER, OTHER
from .labels import Labels

MAX_CACHED_FACTS = 20_000
FREQUENCY_WEIGHT = 0.5  # of ln(1 + count) in the index's priors
LEAST_PART_PRIOR = 2.0


class Tables(NamedTuple):
    """A model keeps its own copy of the model-written tables, so that it outlives changes to the package's."""

    shorthand: dict[str, list[str]]
    acronyms: dict[str, str]
    expanded: list[str]  # the acronyms that the standard convention may expand
    new_words: list[str]


class Facts(NamedTuple):
    """What the corpus and the lists say about one word."""

    id: int
    frequency: float = 0.0  # ln(1 + count)
    title_share: float = 0.0
    upper_share: float = 0.0
    size: int = UNLISTED_SIZE
    kind: int = Kind.UNLISTED
    listed_word: bool = False
    listed_name: bool = False
    new_word: bool = False

    @property
    def listed(self) -> bool:
        """Whether any list of words or names has it."""
        return self.size < UNLISTED_SIZE or self.listed_word or self.listed_name or self.new_word


@dataclass(eq=False)
class Knowledge:
    wordbook: Wordbook
    ngrams: Ngrams
    gap_network: GapNetwork
    labels: Labels
    tables: Tables
    slips: SlipModel
    letters: LetterModel
    near: NearIndex
    own_words: frozenset[str] = frozenset()  # a user's or a field's; the wordbook has them too
    _facts: dict[str, Facts] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self._new_words = frozenset(self.tables.new_words)

    def facts(self, word: str) -> Facts:
        """A word that the wordbook lacks has the unknown word's id, and no count."""
        if (facts := self._facts.get(word)) is None:
            if len(self._facts) >= MAX_CACHED_FACTS:
                self._facts.clear()
            facts = self._facts[word] = self._look_up(word)
        return facts

    def _look_up(self, word: str) -> Facts:
        book = self.wordbook
        if (number := book.index.get(word)) is None:
            return Facts(book.unknown, new_word=word in self._new_words)
        (title, upper), flags = book.case_shares[number].tolist(), book.flags.item(number)
        return Facts(
            number,
            book.log_counts.item(number),
            title / 100,
            upper / 100,
            book.sizes.item(number),
            book.kinds.item(number),
            bool(flags & Flag.LISTED_WORD.value) or word in self.own_words,
            bool(flags & Flag.LISTED_NAME.value),
            word in self._new_words,
        )

    @cached_property
    def class_outputs(self) -> tuple[np.ndarray, np.ndarray]:
        """The gap network's vectors and biases for a number, a code, a digit and a letter that is no word."""
        rows = self.wordbook.gap_rows[self.wordbook.ids((NUMBER, OTHER, "3", "x"))]
        return self.gap_network.vectors(rows), self.gap_network.biases(rows)

    @cached_property
    def own_index(self) -> OwnIndex:
        frequencies = self.wordbook.log_counts[self.wordbook.ids(words := sorted(self.own_words))]
        return OwnIndex(dict(zip(words, (FREQUENCY_WEIGHT * frequencies).tolist())))

    @cached_property
    def run_on_parts(self) -> dict[str, tuple[str, float]]:
        """What a run-on word may be made of: each part as written, with its standard form and its frequency."""
        words, priors = self.near.words, self.near.priors
        frequent = (priors >= min(LEAST_PART_PRIOR, priors.max(initial=0) / 3)).nonzero()[0]
        order = frequent[priors[frequent].argsort(kind="stable")]  # so that `dont` ends as `don't`
        return {
            words[i].replace("'", ""): (words[i], prior / FREQUENCY_WEIGHT)
            for i, prior in zip(order.tolist(), priors[order].tolist())
        }

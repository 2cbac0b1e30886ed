"""What the ensemble knows of words before it sees a message: counts, lists, labels and edit costs."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...candidates.edit_costs import EditCosts
from ...candidates.near import NearIndex
from ...candidates.own import OwnIndex
from ...resources.cloze_model import ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from ...resources.general_frequencies import GeneralFrequencies
from ...resources.letters import LetterModel
from ...resources.lexicon import UNLISTED_SIZE, Kind
from ...resources.ngrams import Ngrams
from ...text.words import NUMBER, OTHER
from .labels import Labels

MAX_CACHED_STATISTICS = 20_000
COMMON_SIZE = 35  # a word of this list size or below is not cut into others
FREQUENCY_WEIGHT = 0.5  # of ln(1 + count) in the index's priors
LEAST_PART_PRIOR = 2.0


class WrittenTables(NamedTuple):
    """A model keeps its own copy of the model-written tables, so that it outlives changes to the package's."""

    shorthand: dict[str, list[str]]
    acronyms: dict[str, str]
    expanded: list[str]  # the acronyms that the standard convention may expand
    new_words: list[str]


class Search(NamedTuple):
    """How a model's candidates are found. The defaults are those of format 2, whose rankers know no others."""

    neighbours: int = 0  # how many of the commonest words one edit away are always candidates
    moves_spaces: bool = False  # whether pairs that the table lacks are respaced too, and `2hours` is cut
    keeps_negation: bool = False  # whether forms that lose or add a negation are left out


class WordStatistics(NamedTuple):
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
class LexicalResources:
    vocab: CorpusVocabulary
    ngrams: Ngrams
    cloze: ClozeModel
    labels: Labels
    tables: WrittenTables
    edit_costs: EditCosts
    letters: LetterModel
    near: NearIndex
    own_words: frozenset[str] = frozenset()  # a user's or a field's; the corpus vocabulary has them too
    search: Search = field(default_factory=Search)
    general: GeneralFrequencies | None = None
    _stats: dict[str, WordStatistics] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self._new_words = frozenset(self.tables.new_words)

    def stats(self, word: str) -> WordStatistics:
        """A word that the corpus vocabulary lacks has the unknown word's id, and no count."""
        if (stats := self._stats.get(word)) is None:
            if len(self._stats) >= MAX_CACHED_STATISTICS:
                self._stats.clear()
            stats = self._stats[word] = self._look_up(word)
        return stats

    def _look_up(self, word: str) -> WordStatistics:
        vocab = self.vocab
        if (number := vocab.index.get(word)) is None:
            return WordStatistics(vocab.unknown, new_word=word in self._new_words)
        (title, upper), flags = vocab.case_shares[number].tolist(), vocab.flags.item(number)
        return WordStatistics(
            number,
            vocab.log_counts.item(number),
            title / 100,
            upper / 100,
            vocab.sizes.item(number),
            vocab.kinds.item(number),
            bool(flags & Flag.LISTED_WORD.value) or word in self.own_words,
            bool(flags & Flag.LISTED_NAME.value),
            word in self._new_words,
        )

    @cached_property
    def class_outputs(self) -> tuple[np.ndarray, np.ndarray]:
        """The cloze model's vectors and biases for a number, a code, a digit and a letter that is no word."""
        rows = self.vocab.cloze_rows[self.vocab.ids((NUMBER, OTHER, "3", "x"))]
        return self.cloze.vectors(rows), self.cloze.biases(rows)

    @cached_property
    def common_words(self) -> frozenset[str]:
        """The frequent words of the dictionary's common part."""
        words = [word for word, _ in self.run_on_parts.values()]
        ids = self.vocab.ids(words)
        is_common = (self.vocab.sizes[ids] <= COMMON_SIZE) & (self.vocab.kinds[ids] == Kind.WORD)
        return frozenset(compress(words, is_common.tolist()))

    @cached_property
    def own_index(self) -> OwnIndex:
        frequencies = self.vocab.log_counts[self.vocab.ids(words := sorted(self.own_words))]
        return OwnIndex(dict(zip(words, (FREQUENCY_WEIGHT * frequencies).tolist())))

    @cached_property
    def run_on_parts(self) -> dict[str, tuple[str, float]]:
        """What a run-on word may be made of: each part as written, with its standard form and its frequency."""
        words, priors = self.near.words, self.near.priors
        frequent = (priors >= min(LEAST_PART_PRIOR, priors.max(initial=0) / 3)).nonzero()[0]
        order = frequent[priors[frequent].argsort(kind="stable")]  # so that `dont` ends as `don't`
        forms = [*map(words.__getitem__, order.tolist())]
        written = " ".join(forms).replace("'", "").split(" ")
        return dict(zip(written, zip(forms, (priors[order].astype(float) / FREQUENCY_WEIGHT).tolist())))

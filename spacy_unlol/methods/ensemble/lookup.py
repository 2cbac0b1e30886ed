"""From a spelling to its entry: in the model's table, or worked out when it is first met."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...text.tokens import token_of
from ...text.words import CACHE_SIZE, CLASSES, MAX_WORD_LENGTH, OTHER, Shape, key_of, shape_of
from ..shared.cache import BatchCache
from ..shared.features import select_features
from .channel import ChannelCandidates
from .generate import COMMON_SIZE, FOR_TARGET, FOR_UNSEEN, CandidateList, generate, generate_own_words
from .lexical import LexicalResources
from .network import Network
from .spelling_table import SpellingTable, featurize, screen, unscreened
from .traits import Trait, error_traits, vocabulary_traits, written_traits

SHAPE_SHIFT, TRAIT_SHIFT = 24, 32

_ORDINARY_CODES = [
    shape << SHAPE_SHIFT | written_traits("word", "word", shape) << TRAIT_SHIFT
    for shape in (Shape.LOWER, Shape.TITLE)
]


class Codes(dict[str | None, int]):
    """For each written word one integer: its wordbook id, its Shape and its traits. None is a message's edge."""

    def __init__(self, lexical: LexicalResources) -> None:
        self._vocab = lexical.vocab

    def __missing__(self, word: str | None) -> int:
        vocab = self._vocab
        if word is None:
            code = vocab.boundary | Trait.BOUNDARY.value << TRAIT_SHIFT
        elif len(word) > MAX_WORD_LENGTH:
            return self.of("", OTHER)
        elif len(key := key_of(word)) > 1 and key.isalpha() and word in (key, key.title()):
            code = vocab.index.get(key, vocab.unknown) | _ORDINARY_CODES[word != key]  # as `of`, but faster
        else:
            code = self.of(word, key)
        if len(self) >= CACHE_SIZE:
            self.clear()
        self[word] = code
        return code

    def of(self, word: str, key: str) -> int:
        """The code of a word under a given key."""
        index = self._vocab.index
        if key in CLASSES:
            number, shape = index.get(token_of(word, key), index[key]), Shape.NONE
        else:
            number, shape = index.get(token_of(word, key), self._vocab.unknown), shape_of(word)
        return number | shape << SHAPE_SHIFT | written_traits(word, key, shape) << TRAIT_SHIFT


class Lookup:
    """The table has an entry for each wordbook id, and after those one for each of the sorted `pair_codes`."""

    def __init__(
        self,
        lexical: LexicalResources,
        screener: Network,
        table: SpellingTable,
        pair_codes: np.ndarray,
        channel: Callable[[], ChannelCandidates],
    ) -> None:
        self.lexical, self.screener, self.table, self.pair_codes = lexical, screener, table, pair_codes
        self._channel = channel
        size = len(lexical.vocab.tokens)
        self.codes = Codes(lexical)
        self.traits = vocabulary_traits(lexical.vocab) | error_traits(table.chances[:size])
        # The table knows nothing of own words, so with some every uncommon word is looked at afresh.
        vocab, self.is_own = lexical.vocab, np.zeros(size, bool)
        self.is_own[vocab.ids(list(lexical.own_words))] = True
        self.is_fresh = (vocab.sizes > COMMON_SIZE) & bool(lexical.own_words)
        self.is_fresh[vocab.unknown] = True
        self.fresh: BatchCache[str, SpellingTable] = BatchCache(self._work_out_fresh, 2500)
        self.targets: BatchCache[str, SpellingTable] = BatchCache(self._work_out_targets, 1000)

    def _work_out_fresh(self, spellings: list[str]) -> list[SpellingTable]:
        index = self.lexical.vocab.index
        unseen, tabled = ([s for s in spellings if (s in index) == known] for known in (False, True))
        found = dict(zip(unseen, self.work_out(generate(unseen, self.lexical, reach=FOR_UNSEEN))))
        for spelling, own in zip(
            tabled, self.work_out(generate_own_words(tabled, self.lexical)) if tabled else ()
        ):
            stored = self.table.one(index[spelling])
            found[spelling] = own.plus_rows(stored) if len(own.forms) else stored
        return [found[spelling] for spelling in spellings]

    def _work_out_targets(self, spellings: list[str]) -> list[SpellingTable]:
        """A word that is known to need a change is worth a wider search, and keeps even unlikely forms."""
        channel = self._channel().about(spellings, full_scan=True)
        lists = generate(spellings, self.lexical, channel, FOR_TARGET)
        return self.with_table_rows(spellings, self.work_out(lists, for_targets=True))

    def work_out(
        self,
        lists: Sequence[CandidateList],
        for_targets: bool = False,
        mean_contexts: np.ndarray | None = None,
    ) -> list[SpellingTable]:
        """One entry for each offer."""
        found = [self.table.blank()] * len(lists)
        if numbers := [number for number, candidates in enumerate(lists) if candidates.forms]:
            featurized = featurize([lists[number] for number in numbers], self.lexical, mean_contexts)
            entries = self._like_table(unscreened(featurized, self.lexical))
            entries = screen(entries, self.screener, for_targets)
            for place, number in enumerate(numbers):
                found[number] = entries.one(place)
        return found

    def with_table_rows(
        self, spellings: Sequence[str], entries: Sequence[SpellingTable]
    ) -> list[SpellingTable]:
        """Each entry with the table's rows for its spelling, which know the word's habitat, in place of its own."""
        merged = []
        for spelling, entry in zip(spellings, entries):
            if (number := self.lexical.vocab.index.get(spelling)) is not None:
                stored = self.table.one(number)
                entry = stored.plus_rows(entry) if len(stored.forms) else entry
            merged.append(entry)
        return merged

    def _like_table(self, entries: SpellingTable) -> SpellingTable:
        """The entries with the features that the table was saved with, in its order."""
        spelling_names, form_names = self.table.spelling_names, self.table.form_names
        if (entries.spelling_names, entries.form_names) == (spelling_names, form_names):
            return entries
        first = select_features(
            dict(zip(entries.spelling_names, entries.spelling_features.T)), spelling_names
        )
        second = select_features(dict(zip(entries.form_names, entries.form_features.T)), form_names)
        return replace(
            entries,
            spelling_names=spelling_names,
            form_names=form_names,
            spelling_features=np.stack(first, axis=1),
            form_features=np.stack(second, axis=1),
        )

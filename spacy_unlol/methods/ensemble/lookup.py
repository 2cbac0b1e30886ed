"""From a spelling to its entry: in the model's table, or worked out when it is first met."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...text.tokens import token_of
from ...text.words import CACHE_SIZE, CLASSES, MAX_WORD_LENGTH, OTHER, Shape, key_of, shape_of
from ..shared.cache import BatchCache
from ..shared.features import select_features
from .entries import Entries, describe, screen, unscreened
from .knowledge import Knowledge
from .offers import COMMON_SIZE, FOR_TARGET, FOR_UNSEEN, Offer, make_offers, own_offers
from .opinions import Opinions
from .scorer import Scorer
from .traits import Trait, error_traits, wordbook_traits, written_traits

SHAPE_SHIFT, TRAIT_SHIFT = 24, 32

_ORDINARY_CODES = [
    shape << SHAPE_SHIFT | written_traits("word", "word", shape) << TRAIT_SHIFT
    for shape in (Shape.LOWER, Shape.TITLE)
]


class Codes(dict[str | None, int]):
    """For each written word one integer: its wordbook id, its Shape and its traits. None is a message's edge."""

    def __init__(self, knowledge: Knowledge) -> None:
        self._wordbook = knowledge.wordbook

    def __missing__(self, word: str | None) -> int:
        book = self._wordbook
        if word is None:
            code = book.boundary | Trait.BOUNDARY.value << TRAIT_SHIFT
        elif len(word) > MAX_WORD_LENGTH:
            return self.of("", OTHER)
        elif len(key := key_of(word)) > 1 and key.isalpha() and word in (key, key.title()):
            code = book.index.get(key, book.unknown) | _ORDINARY_CODES[word != key]  # as `of`, but faster
        else:
            code = self.of(word, key)
        if len(self) >= CACHE_SIZE:
            self.clear()
        self[word] = code
        return code

    def of(self, word: str, key: str) -> int:
        """The code of a word under a given key."""
        index = self._wordbook.index
        if key in CLASSES:
            number, shape = index.get(token_of(word, key), index[key]), Shape.NONE
        else:
            number, shape = index.get(token_of(word, key), self._wordbook.unknown), shape_of(word)
        return number | shape << SHAPE_SHIFT | written_traits(word, key, shape) << TRAIT_SHIFT


class Lookup:
    """The table has an entry for each wordbook id, and after those one for each of the sorted `pair_codes`."""

    def __init__(
        self,
        knowledge: Knowledge,
        screener: Scorer,
        table: Entries,
        pair_codes: np.ndarray,
        opinions: Callable[[], Opinions],
    ) -> None:
        self.knowledge, self.screener, self.table, self.pair_codes = knowledge, screener, table, pair_codes
        self._opinions = opinions
        size = len(knowledge.wordbook.tokens)
        self.codes = Codes(knowledge)
        self.traits = wordbook_traits(knowledge.wordbook) | error_traits(table.chances[:size])
        # The table knows nothing of own words, so with some every uncommon word is looked at afresh.
        book, self.is_own = knowledge.wordbook, np.zeros(size, bool)
        self.is_own[book.ids(list(knowledge.own_words))] = True
        self.is_fresh = (book.sizes > COMMON_SIZE) & bool(knowledge.own_words)
        self.is_fresh[book.unknown] = True
        self.fresh: BatchCache[str, Entries] = BatchCache(self._work_out_fresh, 2500)
        self.targets: BatchCache[str, Entries] = BatchCache(self._work_out_targets, 1000)

    def _work_out_fresh(self, spellings: list[str]) -> list[Entries]:
        index = self.knowledge.wordbook.index
        unseen, tabled = ([s for s in spellings if (s in index) == known] for known in (False, True))
        found = dict(zip(unseen, self.work_out(make_offers(unseen, self.knowledge, reach=FOR_UNSEEN))))
        for spelling, own in zip(tabled, self.work_out(own_offers(tabled, self.knowledge)) if tabled else ()):
            stored = self.table.one(index[spelling])
            found[spelling] = own.plus_rows(stored) if len(own.forms) else stored
        return [found[spelling] for spelling in spellings]

    def _work_out_targets(self, spellings: list[str]) -> list[Entries]:
        """A word that is known to need a change is worth a wider search, and keeps even unlikely forms."""
        opinions = self._opinions().about(spellings, full_scan=True)
        offers = make_offers(spellings, self.knowledge, opinions, FOR_TARGET)
        return self.with_table_rows(spellings, self.work_out(offers, for_targets=True))

    def work_out(
        self, offers: Sequence[Offer], for_targets: bool = False, habitats: np.ndarray | None = None
    ) -> list[Entries]:
        """One entry for each offer."""
        found = [self.table.blank()] * len(offers)
        if numbers := [number for number, offer in enumerate(offers) if offer.forms]:
            described = describe([offers[number] for number in numbers], self.knowledge, habitats)
            entries = self._like_table(unscreened(described, self.knowledge))
            entries = screen(entries, self.screener, for_targets)
            for place, number in enumerate(numbers):
                found[number] = entries.one(place)
        return found

    def with_table_rows(self, spellings: Sequence[str], entries: Sequence[Entries]) -> list[Entries]:
        """Each entry with the table's rows for its spelling, which know the word's habitat, in place of its own."""
        merged = []
        for spelling, entry in zip(spellings, entries):
            if (number := self.knowledge.wordbook.index.get(spelling)) is not None:
                stored = self.table.one(number)
                entry = stored.plus_rows(entry) if len(stored.forms) else entry
            merged.append(entry)
        return merged

    def _like_table(self, entries: Entries) -> Entries:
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

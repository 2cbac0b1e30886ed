"""From a spelling to its entry: in the model's table, or worked out when it is first met."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...resources.lexicon import Kind
from ...text.tokens import token_of
from ...text.words import CACHE_SIZE, CLASSES, MAX_WORD_LENGTH, OTHER, Shape, key_of, shape_of
from ..shared.cache import BatchCache
from ..shared.features import select_features
from .candidate_lists import (
    FOR_TARGET,
    FOR_UNSEEN,
    CandidateList,
    candidate_lists,
    own_word_lists,
)
from .channel import ChannelCandidates
from .lexical import COMMON_SIZE, LexicalResources
from .network import Network
from .screener import cut, screen
from .spelling_table import DROPPED, SpellingTable, featurize, unscreened
from .traits import Trait, error_traits, vocabulary_traits, written_traits
from .width import TARGET_WIDTH, UNPRUNED, Width

SHAPE_SHIFT, TRAIT_SHIFT = 24, 32

_ORDINARY_CODES = [
    shape << SHAPE_SHIFT | written_traits("word", "word", shape) << TRAIT_SHIFT
    for shape in (Shape.LOWER, Shape.TITLE)
]


class Codes(dict[str | None, int]):
    """For each written word one integer: its vocabulary id, its Shape and its traits. None is a message's edge."""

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
    """The table has an entry for each vocabulary id, and after those one for each of the sorted `pair_codes`.

    The table was cut to `stored_width`. For another `width`, every entry is worked out when it is first met.
    """

    def __init__(
        self,
        lexical: LexicalResources,
        screener: Network,
        table: SpellingTable,
        pair_codes: np.ndarray,
        channel: Callable[[], ChannelCandidates],
        stored_width: Width,
        width: Width | None = None,
    ) -> None:
        self.lexical, self.screener, self.table, self.pair_codes = lexical, screener, table, pair_codes
        self._channel, self.width = channel, width or stored_width
        self.has_stored_width = (
            replace(self.width, least_gate_scores=stored_width.least_gate_scores) == stored_width
        )
        vocab, size = lexical.vocab, len(lexical.vocab.tokens)
        self.codes = Codes(lexical)
        self.traits = vocabulary_traits(vocab) | error_traits(table.chances[:size])
        self.is_own = np.zeros(size, bool)
        self.is_own[vocab.ids(list(lexical.own_words))] = True
        # The table knows nothing of own words, so with some every uncommon word is looked at afresh.
        self.is_computed = (vocab.sizes > COMMON_SIZE) & bool(lexical.own_words) | (not self.has_stored_width)
        self.is_computed[vocab.unknown] = True
        # Beside such a word, a space may be needless or in the wrong place.
        self.is_odd = (vocab.sizes > COMMON_SIZE) | (vocab.kinds != Kind.WORD)
        self._entries: BatchCache[str, SpellingTable] = BatchCache(self._work_out_spellings, 2500)
        self._target_entries: BatchCache[str, SpellingTable] = BatchCache(self._work_out_targets, 1000)

    def entries(self, spellings: Sequence[str]) -> SpellingTable:
        """One entry for each of these spellings, which the table lacks or knows too little about."""
        found = self._entries.get(spellings)
        return SpellingTable.joined([found[spelling] for spelling in spellings])

    def target_entries(self, spellings: Sequence[str]) -> SpellingTable:
        """The same for words that are known to need a change."""
        found = self._target_entries.get(spellings)
        return SpellingTable.joined([found[spelling] for spelling in spellings])

    def _work_out_spellings(self, spellings: list[str]) -> list[SpellingTable]:
        index = self.lexical.vocab.index
        unseen, known = ([s for s in spellings if (s in index) == is_known] for is_known in (False, True))
        found = dict(zip(unseen, self.work_out(candidate_lists(unseen, self.lexical, reach=FOR_UNSEEN))))
        if known:
            found.update(
                zip(known, (self._with_own_words if self.has_stored_width else self._cut_anew)(known))
            )
        return [found[spelling] for spelling in spellings]

    def _with_own_words(self, words: list[str]) -> Iterator[SpellingTable]:
        for word, own in zip(words, self.work_out(own_word_lists(words, self.lexical))):
            stored = self.table.one(self.lexical.vocab.index[word])
            yield own.plus_rows(stored) if len(own.forms) else stored

    def _cut_anew(self, words: list[str]) -> Iterator[SpellingTable]:
        """The table's rows, which know the word's mean context, and the forms that its own width dropped."""
        lists = candidate_lists(words, self.lexical, self._channel().about(words, full_scan=False))
        whole = self.work_out(lists, UNPRUNED)
        for word, own, entry in zip(words, whole, self.with_table_rows(words, whole)):
            stored, priors = self.table.one(self.lexical.vocab.index[word]), dict(zip(own.forms, own.priors))
            anew = np.array([*map(priors.get, entry.forms, entry.priors)], np.float16).reshape(
                entry.priors.shape
            )
            entry = replace(entry, priors=np.where(entry.priors > DROPPED, entry.priors, anew))
            yield cut(replace(entry, chances=stored.chances, substitutes=stored.substitutes), self.width)

    def _work_out_targets(self, spellings: list[str]) -> list[SpellingTable]:
        """A word that is known to need a change is worth a wider search."""
        channel = self._channel().about(spellings, full_scan=True)
        lists = candidate_lists(spellings, self.lexical, channel, FOR_TARGET)
        return self.with_table_rows(spellings, self.work_out(lists, TARGET_WIDTH))

    def work_out(
        self,
        lists: Sequence[CandidateList],
        width: Width | None = None,
        mean_contexts: np.ndarray | None = None,
    ) -> list[SpellingTable]:
        """One screened entry for each candidate list, by default of the lookup's own width."""
        found = [self.table.blank()] * len(lists)
        if numbers := [number for number, candidates in enumerate(lists) if candidates.forms]:
            featurized = featurize([lists[number] for number in numbers], self.lexical, mean_contexts)
            entries = self._like_table(unscreened(featurized, self.lexical))
            entries = screen(entries, self.screener, width or self.width)
            for place, number in enumerate(numbers):
                found[number] = entries.one(place)
        return found

    def with_table_rows(
        self, spellings: Sequence[str], entries: Sequence[SpellingTable]
    ) -> list[SpellingTable]:
        """Each entry with the table's rows, which know the word's mean context, in place of its own."""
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

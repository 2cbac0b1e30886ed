"""The table of entries, with all the labels or with one fold of them left out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import expand_ranges
from ...methods.ensemble.lexical import LexicalResources
from ...methods.ensemble.network import Network
from ...methods.ensemble.screener import screen
from ...methods.ensemble.spelling_table import Featurized, SpellingTable, unscreened
from ...methods.ensemble.width import Width
from ...resources.ngrams import ngram_codes


class SpellingTableBuilder:
    """Holds the costly features once, and adds those of any set of labels."""

    def __init__(self, featurized: Featurized, lexical: LexicalResources, pairs: Sequence[str]) -> None:
        self._featurized, self._spellings = featurized, [*lexical.vocab.tokens, *pairs]
        self._numbers = {candidates.spelling: number for number, candidates in enumerate(featurized.lists)}
        self._bounds = np.cumsum([0, *(len(candidates.forms) for candidates in featurized.lists)])
        halves = lexical.vocab.ids([word for pair in pairs for word in pair.split()])
        self.pair_codes = ngram_codes(halves[::2], halves[1::2])

    def unscreened(
        self, lexical: LexicalResources, spellings: Iterable[str] | None = None
    ) -> tuple[SpellingTable, dict[str, int]] | None:
        """The entries of these spellings, or of all in the table, and each spelling's number among them."""
        wanted = [
            s
            for s in dict.fromkeys(self._spellings if spellings is None else spellings)
            if s in self._numbers
        ]
        if not wanted:
            return None
        chosen, (lists, of_spellings, of_forms) = (
            np.array([self._numbers[s] for s in wanted], int),
            self._featurized,
        )
        rows, _ = expand_ranges(self._bounds[chosen], self._bounds[chosen + 1])
        featurized = Featurized(
            [lists[number] for number in chosen.tolist()],
            of_spellings._replace(values=of_spellings.values[chosen]),
            of_forms._replace(values=of_forms.values[rows]),
        )
        return unscreened(featurized, lexical), {spelling: number for number, spelling in enumerate(wanted)}

    def table(
        self, entries: SpellingTable, numbers: dict[str, int], screener: Network, width: Width
    ) -> SpellingTable:
        """The entries screened and in the table's order. A spelling that `numbers` lacks has no candidates."""
        screened = SpellingTable.joined([screen(entries, screener, width), entries.blank()])
        table = screened.take(np.array([numbers.get(spelling, len(entries)) for spelling in self._spellings]))
        # Zeros take no room in a wheel.
        return replace(
            table, spelling_features=table.spelling_features * (np.diff(table.bounds) > 0)[:, None]
        )

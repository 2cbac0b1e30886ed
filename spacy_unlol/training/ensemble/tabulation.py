"""The table of entries, with all the labels or with one fold of them left out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import spans
from ...methods.ensemble.entries import Described, Entries, screen, unscreened
from ...methods.ensemble.knowledge import Knowledge
from ...methods.ensemble.scorer import Scorer
from ...resources.ngrams import ngram_codes


class Tabulator:
    """Holds the costly features once, and adds those of any set of labels."""

    def __init__(self, described: Described, knowledge: Knowledge, pairs: Sequence[str]) -> None:
        self._described, self._spellings = described, [*knowledge.wordbook.tokens, *pairs]
        self._numbers = {offer.spelling: number for number, offer in enumerate(described.offers)}
        self._bounds = np.cumsum([0, *(len(offer.forms) for offer in described.offers)])
        halves = knowledge.wordbook.ids([word for pair in pairs for word in pair.split()])
        self.pair_codes = ngram_codes(halves[::2], halves[1::2])

    def unscreened(
        self, knowledge: Knowledge, spellings: Iterable[str] | None = None
    ) -> tuple[Entries, dict[str, int]] | None:
        """The entries of these spellings, or of all in the table, and each spelling's number among them."""
        wanted = [
            s
            for s in dict.fromkeys(self._spellings if spellings is None else spellings)
            if s in self._numbers
        ]
        if not wanted:
            return None
        chosen, (offers, of_spellings, of_forms) = (
            np.array([self._numbers[s] for s in wanted], int),
            self._described,
        )
        rows, _ = spans(self._bounds[chosen], self._bounds[chosen + 1])
        described = Described(
            [offers[number] for number in chosen.tolist()],
            of_spellings._replace(values=of_spellings.values[chosen]),
            of_forms._replace(values=of_forms.values[rows]),
        )
        return unscreened(described, knowledge), {spelling: number for number, spelling in enumerate(wanted)}

    def table(self, entries: Entries, numbers: dict[str, int], screener: Scorer) -> Entries:
        """The entries screened and in the table's order. A spelling that `numbers` lacks has no candidates."""
        screened = Entries.joined([screen(entries, screener), entries.blank()])
        table = screened.take(np.array([numbers.get(spelling, len(entries)) for spelling in self._spellings]))
        # Zeros take no room in a wheel.
        return replace(
            table, spelling_features=table.spelling_features * (np.diff(table.bounds) > 0)[:, None]
        )

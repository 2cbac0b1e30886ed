"""`fix_characters`: the stages read a mended text, and their decisions are then placed in the written one."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..text.edit_types import CAPITALS, GARBLED
from ..text.mending import Mend, find_mends
from ..text.words import MAX_WORD_LENGTH, fold
from .decisions import Decision, Located
from .guards import Blocklist
from .results import apply_edits

_WORD_REST = re.compile(rf"(?:['’]?\w){{0,{MAX_WORD_LENGTH}}}")
_NEXT_VISIBLE = re.compile(r" *\S")
_INNER_APOSTROPHE = re.compile(r"\w['’]\w")


class _Extent(NamedTuple):
    """A stretch of the written text, the same in the mended text, and its decision, or None for a mend."""

    start: int
    end: int
    mended_start: int
    mended_end: int
    result: Located | None


class MendedText:
    """A text as it was `written`, and as `text` with its characters mended. No mend completes a blocked word."""

    def __init__(self, written: str, blocked: Blocklist) -> None:
        self.written = self.text = written
        self._mends: list[Mend] = []
        if mends := find_mends(written):
            self._apply(mends)
            words = (self.text[slice(*self._word_around(*place))] for place in self._places)
            allowed = [mend for mend, word in zip(mends, words) if fold(word) not in blocked]
            if allowed != mends:
                self._apply(allowed)

    def _apply(self, mends: list[Mend]) -> None:
        self.text, self._mends, shift = apply_edits(self.written, mends), mends, 0
        self._places = []  # each mend's start and end in the mended text
        for start, end, form in mends:
            self._places.append((start + shift, start + shift + len(form)))
            shift += len(form) - (end - start)

    def located(self, results: list[Located]) -> list[Located]:
        """From decisions about the mended text to those about the written one, with an edit for each mend.

        A word that is mended and corrected is one edit, of the correction's type.
        """
        if not self._mends:
            return results
        extents = [self._extent(r.start, r.start + len(r.original), r) for r in results]
        for mend, place in zip(self._mends, self._places):
            start, end = self._word_around(*place)
            if self.written[mend.end - 1] == " " and (following := _NEXT_VISIBLE.match(self.text, end)):
                end = following.end()  # `Ã ` is `à`, and no token ends in a space, so no edit may
            word = self._extent(start, end, None)
            extents.append(word._replace(start=min(word.start, mend.start), end=max(word.end, mend.end)))
        return [self._joined(group) for group in _overlapping(extents)]

    def _word_around(self, start: int, end: int) -> tuple[int, int]:
        """A mend's place grown to its word, unless it is a mark that only stands beside one."""
        text = self.text
        if start and end == start + 1 and _INNER_APOSTROPHE.match(text, start - 1):
            start, end = start - 1, end + 1
        before, after = text[max(start - MAX_WORD_LENGTH, 0) : start][::-1], text[end : end + MAX_WORD_LENGTH]
        left = _rest_of_word(before) if start == end or text[start].isalnum() else 0
        right = _rest_of_word(after) if start == end or text[end - 1].isalnum() else 0
        return start - left, end + right

    def _extent(self, start: int, end: int, result: Located | None) -> _Extent:
        """A stretch of the mended text, grown to whole mends. It leaves out dropped marks at its ends."""
        first, last = start, end
        if (i := bisect_right(self._places, start, key=lambda place: place[0]) - 1) >= 0:
            (at, stop), mend = self._places[i], self._mends[i]
            first, start = (mend.start, at) if start < stop else (mend.end + start - stop, start)
        if (i := bisect_left(self._places, end, key=lambda place: place[0]) - 1) >= 0:
            stop = self._places[i][1]
            last, end = self._mends[i].end + max(end - stop, 0), max(end, stop)
        return _Extent(min(first, last), max(first, last), start, end, result)

    def _joined(self, group: Sequence[_Extent]) -> Located:
        start, end = group[0].start, max(extent.end for extent in group)
        original, results = self.written[start:end], [extent.result for extent in group if extent.result]
        if len(results) == len(group):
            return Located(start, original, results[0].decision)
        first, last = min(e.mended_start for e in group), max(e.mended_end for e in group)
        edits = sorted((r for r in results if r.decision.type), key=lambda result: result.start)
        changes = ((r.start, r.start + len(r.original), r.decision.form) for r in edits)
        form = apply_edits(self.text[first:last], changes, first)
        corrections = [r.decision for r in edits if r.decision.type != CAPITALS]
        if not corrections:
            return Located(start, original, Decision.certain(0, 1, form, GARBLED))
        decision = corrections[0]
        if decision.form != form:
            decision = decision._replace(form=form, candidates=[(form, decision.confidence)], evidence=())
        return Located(start, original, decision)


def _rest_of_word(text: str) -> int:
    match = _WORD_REST.match(text)
    return match.end() if match else 0


def _overlapping(extents: list[_Extent]) -> Iterator[list[_Extent]]:
    """The extents in order, in groups that share characters of the written text."""
    group: list[_Extent] = []
    end = 0
    for extent in sorted(extents, key=lambda extent: extent[:2]):
        if group and extent.start >= end:
            yield group
            group = []
        group.append(extent)
        end = max(end, extent.end)
    yield group

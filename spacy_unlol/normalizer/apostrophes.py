"""Contractions whose apostrophe is another key, or has a space beside it: `don;t`, `don 't`."""

import re
from collections.abc import Iterator

from rapidfuzz.distance import OSA

from ..en import tables
from ..en.patterns import CONTRACTIONS
from ..text.words import PUNCT
from .reading import TextLine

MOST_STEM_EDITS = 2

# Beside other marks, only a negation is sure to be a contraction: `it;s` may be two fields of a row.
_BROKEN = re.compile(
    r"""(?<![\w'’;,"&#])([a-z]{1,7})([;,"]| ?['’] | ['’](?=t))(t|s|m|d|re|ve|ll)(?![\w'’"]|[;,=]\w|\.\w)"""
    r"|\b([a-z]{2,7})(;)(n?t)\b",
    re.I,
)
# A quick look that passes most lines by.
may_be_broken = re.compile(
    r"""[;,"'’](?:(?<=[;,"])|(?<= .)| )(?:[tsmdTSMD]|[rvRV][eE]|ll|LL|nt|NT)\b"""
).search


def broken_contractions(line: TextLine) -> Iterator[tuple[int, int, str]]:
    """(first word, width, the contraction in the writer's own letters) for each."""
    offsets = [(start - line.offset, end - line.offset) for start, end in line.word_offsets()]
    firsts, lasts = ({ends[side]: i for i, ends in enumerate(offsets)} for side in (0, 1))
    for match in _BROKEN.finditer(line.text):
        stem, mark, ending = filter(None, match.groups())
        if ending.lower() == "nt":
            stem, ending = stem + ending[0], ending[1]
        if (stem, mark) == ("i", ","):  # variables, more often than not
            continue
        if stem.lower() in CONTRACTIONS[ending.lower()] and match.start() in firsts and match.end() in lasts:
            first, apostrophe = firsts[match.start()], "’" if line.curly else "'"
            yield first, lasts[match.end()] - first + 1, stem + apostrophe + ending


def misspelt_negations(keys: list[str]) -> Iterator[int]:
    """The indices of both halves of `dosn;t` and `woudn t`. Correcting either alone would lose the negation."""
    for last in (i for i, key in enumerate(keys) if key == "t" and i):
        has_mark = last > 1 and keys[last - 1] == PUNCT
        stem = keys[first := last - 1 - has_mark]
        nearest = min(OSA.distance(stem, known) + (stem[0] != known[0]) for known in CONTRACTIONS["t"])
        is_word = not has_mark and stem in tables.short_words()
        if "n" in stem[1:] and 0 < nearest <= MOST_STEM_EDITS and not is_word:
            yield from (first, last)

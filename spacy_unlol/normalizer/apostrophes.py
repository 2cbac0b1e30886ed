"""Contractions whose apostrophe is another key, or has a space beside it: `don;t`, `don 't`."""

import re
from collections.abc import Iterator

from ..en.patterns import CONTRACTIONS
from .reading import TextLine

_BROKEN = re.compile(
    r"""(?<![\w'’;,"&#])([a-z]{1,7})([;,"]| ?['’] | ['’](?=t))(t|s|m|d|re|ve|ll)(?![\w'’"]|[;,=]\w|\.\w)""",
    re.I,
)
# A quick look that passes most lines by.
may_be_broken = re.compile(r"""[;,"'’](?:(?<=[;,"])|(?<= .)| )(?:[tsmdTSMD]|[rvRV][eE]|ll|LL)\b""").search


def broken_contractions(line: TextLine) -> Iterator[tuple[int, int, str]]:
    """(first word, width, the contraction in the writer's own letters) for each."""
    offsets = [(start - line.offset, end - line.offset) for start, end in line.word_offsets()]
    firsts, lasts = ({ends[side]: i for i, ends in enumerate(offsets)} for side in (0, 1))
    for match in _BROKEN.finditer(line.text):
        stem, mark, ending = match.groups()
        if (stem, mark) == ("i", ","):  # variables, more often than not
            continue
        if stem.lower() in CONTRACTIONS[ending.lower()] and match.start() in firsts and match.end() in lasts:
            first, apostrophe = firsts[match.start()], "’" if line.curly else "'"
            yield first, lasts[match.end()] - first + 1, stem + apostrophe + ending

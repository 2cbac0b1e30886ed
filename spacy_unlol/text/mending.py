"""Finding garbled characters, and where each stands. ftfy knows what they should be."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

import ftfy
from ftfy.fixes import unescape_html
from rapidfuzz.distance import Levenshtein

from ..en.patterns import LINK_START
from .protect import MAX_MESSAGE_LENGTH, prose_lines, split_protected

# Quotes, ligatures, wide letters and line breaks are the writer's choice. Entities are found here, for their offsets.
_FTFY_CONFIG = ftfy.TextFixerConfig(
    unescape_html=False,
    fix_latin_ligatures=False,
    fix_character_width=False,
    uncurl_quotes=False,
    fix_line_breaks=False,
    normalization=None,
    explain=False,
)
_MAY_BE_GARBLED = re.compile(r"[^\t\n\r -%'-~]").search
_ENTITY_RUN = re.compile(r"((?:&(?:amp;){0,5}#?[0-9A-Za-z]{1,24};)+)")
_LINK = re.compile(rf"(?:{LINK_START})(?:(?!&(?:quot|[gl]t|nbsp);)[!-~])*", re.I)
# ftfy leaves these, since some scripts need them: spaces without width, soft hyphens, joiners and marks of direction.
_INVISIBLE_RUN = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\u2066-\u2069]+")
_JOINERS, _DIRECTION_MARKS = frozenset("\u200c\u200d"), re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069]")
_END_OF_SIMPLE_SCRIPTS = "\u0530"  # Latin, Greek and Cyrillic come before it


class Mend(NamedTuple):
    """The characters from `start` to `end` should be `form`, which is empty for a mark that is dropped."""

    start: int
    end: int
    form: str


def find_mends(text: str) -> list[Mend]:
    """The mends of a text, in order. Code, tags, links and an endless run without a space get none."""
    mends: list[Mend] = []
    for offset, read in prose_lines(text) if _MAY_BE_GARBLED(text) else ():
        line = text[offset : offset + len(read)]  # as written: the line that is read has its clutter masked
        for number, stretch in enumerate(split_protected(line) if len(line) <= MAX_MESSAGE_LENGTH else ()):
            if not number % 2 and (found := [*_mends_of_prose(stretch, line)]):
                links = [link.span() for link in _LINK.finditer(stretch)]
                mends += [
                    Mend(offset + start, offset + end, form)
                    for start, end, form in found
                    if not any(first <= start < last for first, last in links)
                ]
            offset += len(stretch)
    return mends


def _mends_of_prose(prose: str, line: str) -> Iterator[Mend]:
    start = 0
    for number, piece in enumerate(_ENTITY_RUN.split(prose)):
        end = start + len(piece)
        fixed = _unescaped(piece) if number % 2 else piece
        if _MAY_BE_GARBLED(fixed):
            fixed = ftfy.fix_text(fixed, _FTFY_CONFIG)
            fixed = _without_idle_marks(prose[start - 1 : start], fixed, prose[end : end + 1], line)
        if fixed != piece:
            yield from [Mend(start, end, fixed)] if number % 2 else _differences(piece, fixed, start)
        start = end


def _unescaped(entities: str) -> str:
    """`&amp;quot;` was escaped twice."""
    while (decoded := unescape_html(entities)) != entities:
        entities = decoded
    return entities


def _without_idle_marks(before: str, text: str, after: str, line: str) -> str:
    """Drop the invisible marks that join no emoji, shape or part no other script, and order no right-to-left text."""
    if not _INVISIBLE_RUN.search(text):
        return text
    has_direction = any(unicodedata.bidirectional(c) in ("R", "AL") for c in {*line, *text} if c.isalpha())

    def kept(marks: re.Match[str]) -> str:
        beside = (text[marks.start() - 1 : marks.start()] or before) + (
            text[marks.end() : marks.end() + 1] or after
        )
        others = [c for c in beside if c >= _END_OF_SIMPLE_SCRIPTS and unicodedata.category(c)[0] not in "PZ"]
        joins = bool(others) and not _JOINERS.isdisjoint(marks[0])
        orders = has_direction and _DIRECTION_MARKS.search(marks[0])
        return marks[0] if joins or orders or any(map(str.isalpha, others)) else ""

    return _INVISIBLE_RUN.sub(kept, text)


def _differences(written: str, fixed: str, offset: int) -> Iterator[Mend]:
    """The stretches in which two texts differ. None is empty in `written`, since ftfy only shortens or replaces."""
    start = fixed_start = 0
    for block in Levenshtein.opcodes(written, fixed).as_matching_blocks():
        if block.a > start:
            yield Mend(offset + start, offset + block.a, fixed[fixed_start : block.b])
        elif block.b > fixed_start:  # an insertion after all: it takes the next block with it
            continue
        start, fixed_start = block.a + block.size, block.b + block.size

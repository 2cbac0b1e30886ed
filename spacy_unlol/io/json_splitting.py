"""Cutting a stream of JSON into its messages. They stay as written, which no streaming parser offers."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import tee

from ..errors import UnlolError
from .lines import MAX_LINE_LENGTH, Line

# Whole strings, which may hold anything, and the marks that give JSON its shape. A lone quote opens a cut string.
# An atomic group, since Python before 3.11.5 gets a group with a possessive quantifier wrong.
_MARK = re.compile(r'"(?>[^"\\\n]*+(?:\\.[^"\\\n]*+)*)"|["\[\]{},]')
_INDENTATION = re.compile(r"\n\s*")  # never inside a string
_OPENING, _CLOSING = ("[", "{"), ("]", "}")

Token = tuple[str, str, Line]  # the text since the last mark, the mark or "", and the piece that holds them


def _tokens(pieces: Iterable[Line]) -> Iterator[Token]:
    """Together they are the whole text. A string is one mark, even if it lies in several pieces."""
    rest = ""
    for piece in pieces:
        text, position, rest = rest + piece.text, 0, ""
        for mark in _MARK.finditer(text):
            if mark[0] == '"' and not piece.ending and len(text) - mark.start() <= MAX_LINE_LENGTH:
                text, rest = text[: mark.start()], text[mark.start() :]
                break
            yield text[position : mark.start()], mark[0], piece
            position = mark.end()
        yield text[position:], "", piece
    if rest:
        yield rest, "", piece


class _Part:
    """The text of one item, as it is gathered."""

    def __init__(self, name: str) -> None:
        self.name, self.size, self.number = name, 0, 0
        self.texts: list[str] = []
        self.problem: str | None = None

    def add(self, text: str, piece: Line) -> None:
        self.texts.append(text)
        self.size += len(text)
        if not self.number and text.strip():
            self.number = piece.number
        if piece.problem and text.strip():
            self.problem = self.problem or piece.problem
        if self.size > MAX_LINE_LENGTH:
            raise UnlolError(
                f"{self.name}, line {self.number}: an item is longer than the limit of {MAX_LINE_LENGTH:,} "
                "characters. Close its brackets, or name a list inside it, as in --column messages.text."
            )

    def take(self) -> Line:
        line = Line(self.number, "".join(self.texts), self.problem)
        self.texts, self.size, self.number, self.problem = [], 0, 0, None
        return line


def top_level_items(name: str, pieces: Iterator[Line], is_array: bool) -> Iterator[Line]:
    """Each item of one array, or each of several objects, as a line. A string becomes an object with that `text`."""
    part, depth, closed, number = _Part(name), 0, False, 1
    for between, mark, piece in _tokens(pieces):
        if closed and (mark or between.strip()):
            raise UnlolError(
                f"{name}, line {piece.number}: text follows the JSON array. Write one array, or one object a line."
            )
        depth, number = max(depth + (mark in _OPENING) - (mark in _CLOSING), 0), piece.number
        if is_array:
            closed = closed or (depth == 0 and mark in _CLOSING)
            ends = closed or (depth == 1 and mark in ("[", ","))
        else:
            ends = depth == 0 and mark in _CLOSING
        part.add(between if ends and is_array else between + mark, piece)
        if ends and (item := part.take()).number:
            text = _INDENTATION.sub(" ", item.text.strip())
            yield item._replace(text=f'{{"text": {text}}}' if is_array and text[0] == '"' else text)
    if depth:
        raise _never_closed(name, part.number or number)
    if part.number:
        yield part.take()


def _never_closed(name: str, number: int) -> UnlolError:
    return UnlolError(
        f"{name}, line {number}: a JSON array or object is never closed. Is the file cut short?"
    )


class _Position:
    """The keys that lead to where a stream of marks has got. Lists add no key."""

    def __init__(self) -> None:
        self.open: list[tuple[str, str | None]] = []  # each open bracket, and the key whose value it starts
        self._string = '""'

    def move(self, mark: str) -> None:
        if mark in _OPENING:
            self.open.append((mark, self._key() if self.open and self.open[-1][0] == "{" else None))
        elif mark in _CLOSING:
            del self.open[-1:]
        elif mark.startswith('"'):
            self._string = mark

    def _key(self) -> str:
        with suppress(ValueError):
            return json.loads(self._string).strip().casefold()
        return self._string

    @property
    def keys(self) -> list[str]:
        return [key for _, key in self.open if key is not None]


def leads_through_list(pieces: Iterator[Line], keys: list[str]) -> tuple[bool, Iterator[Line]]:
    """Whether the value of one of the nested keys is a list, and the pieces again from their start."""
    ahead, pieces = tee(pieces)
    position, size = _Position(), 0
    for between, mark, _ in _tokens(ahead):
        position.move(mark)
        size += len(between) + len(mark)
        if mark in _OPENING and (here := position.keys) and here == keys[: len(here)]:  # noqa: SIM102
            if mark == "[" or here == keys:
                return mark == "[", pieces
        # Within one outer object the list may come late. Among many records, it would have come by now.
        if size > MAX_LINE_LENGTH and (not position.open or position.open[0][0] == "["):
            break
    return False, pieces


def enclosed_parts(name: str, pieces: Iterator[Line], keys: list[str]) -> Iterator[tuple[Line, bool]]:
    """The whole text in parts, each with whether it is one of the objects that the keys lead to."""
    part, position, number = _Part(name), _Position(), 1
    level = 0  # how many brackets are open at the top of a message; 0 outside one
    for between, mark, piece in _tokens(pieces):
        position.move(mark)
        number = piece.number
        if level:
            part.add(between + mark, piece)
            if len(position.open) < level:
                level = 0
                yield part.take(), True
            continue
        if piece.problem or mark == '"':
            problem = piece.problem or "it is not valid JSON (a string is never closed). Mend the line."
            raise UnlolError(f"{name}, line {number}: {problem}")
        starts = mark == "{" and position.keys == keys
        part.add(between if starts else between + mark, piece)
        if starts or part.size > MAX_LINE_LENGTH // 10:
            yield part.take(), False
        if starts:
            level = len(position.open)
            part.add(mark, piece)
    if position.open:
        raise _never_closed(name, part.number or number)
    yield part.take(), False

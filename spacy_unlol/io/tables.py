"""Lines to rows of cells, for CSV and TSV. A cell keeps every character that it was written with."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import UnlolError
from .lines import MAX_LINE_LENGTH, Line

_UP_TO_CLOSING_QUOTE = re.compile(r'((?:[^"]++|"")*+)"')


class Row(NamedTuple):
    """The cells of one row, which starts on the line numbered `line` and takes `height` lines."""

    line: int
    cells: list[str]
    height: int = 1
    problem: str | None = None

    @property
    def blank(self) -> bool:
        """Whether it is an empty line, as opposed to a row of empty cells."""
        return not self.cells


class RowReader:
    """Reads rows from a stream of lines. It can look ahead, since one row may have several readings."""

    def __init__(self, name: str, lines: Iterator[Line]) -> None:
        self.name, self._lines = name, lines
        self._ahead: list[Line] = []

    def line(self, offset: int) -> Line | None:
        """The line that many after the first one that has not been skipped, or None past the end."""
        while len(self._ahead) <= offset and (line := next(self._lines, None)):
            self._ahead.append(line)
        return self._ahead[offset] if offset < len(self._ahead) else None

    def skip(self, count: int) -> None:
        """Move past lines that have been looked at."""
        del self._ahead[:count]

    def rows(self, delimiter: str, width: int, padded: bool) -> Iterator[Row]:
        """Stream the remaining rows, without the blank lines."""
        while row := self.row(0, delimiter, width, padded):
            self.skip(row.height)
            if not row.blank:
                yield row

    def row(self, offset: int, delimiter: str, width: int | None = None, padded: bool = True) -> Row | None:
        """The row at a line, in the reading that fits `width`. If `padded`, spaces before a quote are no text."""
        line = self.line(offset)
        if line is None:
            return None
        text = line.text.removesuffix("\n")
        literal = Row(line.number, text.split(delimiter), 1, line.problem)
        if '"' not in text:
            return literal if text.strip() or delimiter in text else Row(line.number, [])
        if delimiter == "\t":
            return self._tsv_row(offset, literal, width)
        row = self._quoted_row(offset, delimiter, padded)
        if width and not fits(row, width) and f'{delimiter} "' in text:
            other = self._quoted_row(offset, delimiter, not padded)
            return other if fits(other, width) else row
        return row

    def _tsv_row(self, offset: int, literal: Row, width: int | None) -> Row:
        """Many TSV files do not quote at all: `"hi" she said` is then a cell as it stands, and so is `"hi`."""
        whole = len(literal.cells) == width
        ahead = offset + 1
        while (following := self.line(ahead)) and following.text == "\n":
            ahead += 1
        next_is_whole = following is None or following.text.count("\t") + 1 == len(literal.cells) > 1
        row = self._quoted_row(offset, "\t", False, one_line=whole and next_is_whole)
        if row.problem:
            return literal if whole or row.height == 1 else row
        return literal if whole and len(row.cells) != width else row

    def _quoted_row(self, offset: int, delimiter: str, padded: bool, one_line: bool = False) -> Row:
        used = [line] if (line := self.line(offset)) else []
        text, position, cells = used[0].text.removesuffix("\n"), 0, []
        while position <= len(text):
            start = position
            while padded and text.startswith(" ", start) and delimiter != " ":
                start += 1
            if not text.startswith('"', start):
                end = text.find(delimiter, position)
                end = len(text) if end < 0 else end
                cells.append(text[position:end])
                position = end + 1
                continue
            parts, position, size = [], start + 1, 0
            while not (closed := _UP_TO_CLOSING_QUOTE.match(text, position)):
                following = None if one_line else self.line(offset + len(used))
                if following is None:
                    return _badly_quoted(used, "one is never closed")
                parts += [text[position:], used[-1].ending]
                used.append(following)
                text, position, size = following.text.removesuffix("\n"), 0, size + len(following.text)
                if size > MAX_LINE_LENGTH:
                    raise UnlolError(
                        f"{self.name}, line {used[0].number}: a field is longer than the limit of "
                        f"{MAX_LINE_LENGTH:,} characters. Split it, or close its quotation mark."
                    )
            cells.append("".join([*parts, closed[1]]).replace('""', '"'))
            if text[closed.end() : closed.end() + 1] not in ("", delimiter):
                return _badly_quoted(used, "text follows a closing one")
            position = closed.end() + 1
        return Row(used[0].number, cells, len(used), next((ln.problem for ln in used if ln.problem), None))


def fits(row: Row, width: int) -> bool:
    """Whether the row is sound and has nothing beyond the header's columns."""
    return not row.problem and not any(cell.strip() for cell in row.cells[width:])


def _badly_quoted(used: list[Line], reason: str) -> Row:
    text = "".join(line.as_written for line in used).rstrip("\r\n")
    problem = f'its quotation marks do not pair up ({reason}). Inside quotes, write " as "".'
    return Row(used[0].number, [text], len(used), problem)

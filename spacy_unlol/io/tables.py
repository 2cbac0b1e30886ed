"""Lines to rows of cells, for CSV and TSV. A cell keeps every character that it was written with."""

import logging
import re
from collections.abc import Iterator
from typing import NamedTuple

from .lines import MAX_LINE_LENGTH, Line

# An atomic group, since Python before 3.11.5 gets a group with a possessive quantifier wrong.
_UP_TO_CLOSING_QUOTE = re.compile(r'((?>[^"]*+(?:""[^"]*+)*))"')

logger = logging.getLogger("spacy_unlol")


class Row(NamedTuple):
    """The cells of one row, which starts on the line numbered `line` and takes `height` lines."""

    line: int
    cells: list[str]
    height: int = 1
    problem: str | None = None
    misquoted: bool = False  # then its one cell is its first line, as written

    @property
    def blank(self) -> bool:
        """Whether it is an empty line, as opposed to a row of empty cells."""
        return not self.cells


class RowReader:
    """Reads rows from a stream of lines. It can look ahead, since one row may have several readings."""

    def __init__(self, name: str, lines: Iterator[Line], quoted: bool | None = None) -> None:
        """`quoted` says whether quotation marks enclose cells. For None, each row of TSV shows it."""
        self.name, self._lines, self._quoted = name, lines, quoted
        self._ahead: list[Line] = []
        self._skipped = 0  # of `_ahead`
        self._noticed = False

    def line(self, offset: int) -> Line | None:
        """The line that many after the first one that has not been skipped, or None past the end."""
        offset += self._skipped
        while len(self._ahead) <= offset and (line := next(self._lines, None)):
            self._ahead.append(line)
        return self._ahead[offset] if offset < len(self._ahead) else None

    def skip(self, count: int) -> None:
        """Move past lines that have been looked at."""
        self._skipped += count
        if 2 * self._skipped >= len(self._ahead):  # seldom enough for linear time after a long look ahead
            del self._ahead[: self._skipped]
            self._skipped = 0

    def rows(self, delimiter: str, width: int, padded: bool) -> Iterator[Row]:
        """Stream the remaining rows, without the blank lines. An open quote costs its own line and no more."""
        while row := self.row(0, delimiter, width, padded):
            self.skip(1 if row.misquoted else row.height)
            if not row.blank:
                yield row

    def row(self, offset: int, delimiter: str, width: int | None = None, padded: bool = True) -> Row | None:
        """The row at a line, in the reading that fits `width`. If `padded`, spaces before a quote are no text."""
        line = self.line(offset)
        if line is None:
            return None
        text = line.text.removesuffix("\n")
        literal = Row(line.number, text.split(delimiter), 1, line.problem)
        if '"' not in text or self._quoted is False:
            return literal if text.strip() or delimiter in text else Row(line.number, [])
        if delimiter == "\t" and not self._quoted:
            return self._tsv_row(offset, literal, width)
        row = self._quoted_row(offset, delimiter, padded)
        if width and not fits(row, width) and f'{delimiter} "' in text:
            other = self._quoted_row(offset, delimiter, not padded)
            return other if fits(other, width) else row
        return row

    def _tsv_row(self, offset: int, literal: Row, width: int | None) -> Row:
        """Many TSV files do not quote at all: `"hi" she said` is then a cell as it stands, and so is `"hi`."""
        whole = len(literal.cells) == width
        row = self._quoted_row(offset, "\t", False)
        if row.misquoted:
            return literal if whole or row.height == 1 else row
        if whole and len(row.cells) != width:
            return literal
        if not whole or row.height == 1:
            return row
        lines = (self.line(offset + i) for i in range(1, row.height))
        others = [line.text.removesuffix("\n").split("\t") for line in lines if line and line.text.strip()]
        if width == 1 or any(len(cells) != width for cells in others):
            return row
        # Both readings fit. Rows of their own would resemble the first, outside the cell with the quote.
        alike = all(
            first.startswith('"') or _kind_of(first) == _kind_of(cell)
            for cells in others
            for first, cell in zip(literal.cells, cells)
        )
        if not self._noticed:
            self._noticed = True
            reading = "as text, and each line as a row. If they enclose cells, set --quotes"
            other = "as enclosing a cell of several lines. If they are text, set --no-quotes"
            logger.warning(
                f"{self.name}, line {row.line}: quotation marks are read {reading if alike else other}."
            )
        return literal if alike else row

    def _quoted_row(self, offset: int, delimiter: str, padded: bool) -> Row:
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
                following = self.line(offset + len(used))
                if following is None:
                    return _badly_quoted(used, "one is never closed")
                parts += [text[position:], used[-1].ending]
                used.append(following)
                text, position, size = following.text.removesuffix("\n"), 0, size + len(following.text)
                if size > MAX_LINE_LENGTH:
                    problem = (
                        f"a field is longer than the limit of {MAX_LINE_LENGTH:,} characters. "
                        "Split it, or close its quotation mark."
                    )
                    return _badly_quoted(used, "")._replace(problem=problem)
            cells.append("".join([*parts, closed[1]]).replace('""', '"'))
            if text[closed.end() : closed.end() + 1] not in ("", delimiter):
                return _badly_quoted(used, "text follows a closing one")
            position = closed.end() + 1
        return Row(used[0].number, cells, len(used), next((ln.problem for ln in used if ln.problem), None))


def fits(row: Row, width: int) -> bool:
    """Whether the row is sound and has nothing beyond the header's columns."""
    return not row.problem and not any(cell.strip() for cell in row.cells[width:])


def _kind_of(cell: str) -> tuple[bool, bool]:
    return bool(cell.strip()), cell[:1].isdigit()


def _badly_quoted(used: list[Line], reason: str) -> Row:
    problem = f'its quotation marks do not pair up ({reason}). Inside quotes, write " as "".'
    return Row(used[0].number, [used[0].text.removesuffix("\n")], len(used), problem, misquoted=True)

"""The table of what adaptation learned, which a user may correct and pass back."""

import csv
from pathlib import Path
from typing import NamedTuple

from ..errors import UnlolError
from ..text.words import fold
from .lines import read_lines
from .writers import TableWriter, open_output

FILE = "learned.tsv"
HEADER = ["written", "standard", "uses"]


class Learned(NamedTuple):
    """A field's words with their uses, and its spellings with their form and uses."""

    words: dict[str, int]
    spellings: dict[str, tuple[str, int]]


def write_learned(path: Path, learned: Learned) -> None:
    """A word is a row whose standard form is itself."""
    with open_output(path) as stream:
        table = TableWriter(stream, "\t")
        table.write(HEADER)
        for word, uses in learned.words.items():
            table.write([word, word, str(uses)])
        for spelling, (form, uses) in learned.spellings.items():
            table.write([spelling, form, str(uses)])


def read_learned(path: Path) -> Learned:
    """Read such a table as a spreadsheet or an editor saved it. A word alone on its line is a word too."""
    learned, order = Learned({}, {}), [0, 1]
    for line in read_lines(path):
        delimiter = next((mark for mark in "\t;" if mark in line.text), ",")
        cells = [
            " ".join(fold(cell).split()) for cell in next(csv.reader([line.text], delimiter=delimiter), [])
        ]
        if set(HEADER[:2]) <= set(cells):
            order = [cells.index(name) for name in HEADER[:2]]
            continue
        written, form = ([*cells, *[""] * (max(order) + 1)][column] for column in order)
        if line.problem or (any(cells) and (not written or " " in written or form.isdigit())):
            problem = line.problem or "expected a word, or `written TAB standard`. Mend the line."
            raise UnlolError(f"{path}, line {line.number}: {problem}")
        learned.words.pop(written, None)
        learned.spellings.pop(written, None)
        if written and form in ("", written):
            learned.words[written] = 0
        elif written:
            learned.spellings[written] = form, 0
    return learned

"""Readers for a user's slang dictionaries and lists of words."""

from collections.abc import Iterable
from pathlib import Path

from ..errors import UnlolError
from ..text.words import cut_repeats, fold
from .lines import read_lines

Dictionary = dict[str, list[str]]


def read_dictionaries(paths: Iterable[Path]) -> Dictionary:
    """Lines of `spelling TAB standard form`. A spelling may have several lines."""
    dictionary: Dictionary = {}
    for path in paths:
        for line in read_lines(path):
            cells = [" ".join(fold(cell).strip('" ').split()) for cell in line.text.strip().split("\t")]
            if line.problem:
                raise UnlolError(f"{path}, line {line.number}: {line.problem}")
            if cells != [""] and (len(cells) != 2 or not all(cells)):
                raise UnlolError(
                    f"{path}, line {line.number}: expected `spelling TAB standard form`. Mend the line."
                )
            if cells != [""] and cells[1] not in dictionary.setdefault(cut_repeats(cells[0]), []):
                dictionary[cut_repeats(cells[0])].append(cells[1])
    return dictionary


def read_words(path: Path) -> list[str]:
    """A file's words or phrases, one a line, as written. Empty lines are skipped."""
    lines = list(read_lines(path))
    if bad := next((line for line in lines if line.problem), None):
        raise UnlolError(f"{path}, line {bad.number}: {bad.problem}")
    return [line.text.strip() for line in lines if line.text.strip()]

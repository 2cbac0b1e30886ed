"""A reader for a user's slang dictionaries."""

from collections.abc import Iterable
from pathlib import Path

from ..errors import UnlolError
from ..text.words import cut_repeats, fold
from .lines import read_lines
from .word_lists import read_words as read_words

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

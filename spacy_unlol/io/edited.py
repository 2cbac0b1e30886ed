"""Labelled messages as raw text with edits: the JSON Lines format, and any other format seen that way."""

import json
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError
from .lines import Line, without_surrogates

LAYOUT = '{"text": "c u", "edits": [{"start": 0, "end": 1, "form": "see"}]}'


class Edit(NamedTuple):
    """`text[start:end]` should become `form`. An optional edit is right if made and right if not."""

    start: int
    end: int
    form: str
    optional: bool = False
    kind: str = ""


class Edited(NamedTuple):
    """A message and its edits, which are in order and do not overlap."""

    text: str
    edits: tuple[Edit, ...] = ()

    @classmethod
    def of_words(cls, words: list[str], forms: list[str]) -> "Edited":
        """From words and their forms, where `""` marks a word merged into the one before."""
        starts = [0, *accumulate(len(word) + 1 for word in words)]
        edits: list[Edit] = []
        for i, (word, form) in enumerate(zip(words, forms)):
            if not form and edits and edits[-1].end + 1 == starts[i]:
                edits[-1] = edits[-1]._replace(end=starts[i] + len(word))
            elif form and form.lower() != word.lower():
                edits.append(Edit(starts[i], starts[i] + len(word), form.lower()))
        return cls(" ".join(words), tuple(edits))

    def as_words(self) -> tuple[list[str], list[str]]:
        """The words between spaces and edits, and their forms by the required edits."""
        words: list[str] = []
        forms: list[str] = []
        position = 0
        for edit in (edit for edit in self.edits if not edit.optional):
            before, written = (
                self.text[position : edit.start].split(),
                self.text[edit.start : edit.end].split(),
            )
            words += before + written
            forms += [*before, edit.form, *[""] * (len(written) - 1)]
            position = edit.end
        rest = self.text[position:].split()
        return words + rest, forms + rest


def parse_edited(path: Path, line: Line) -> Edited:
    """One line of a JSON Lines file. Fields other than `text` and `edits` are ignored."""
    try:
        row = json.loads(line.text)
        text, edits = row["text"], sorted(map(_edit, row["edits"]))
        if not isinstance(text, str) or not isinstance(row["edits"], list):
            raise TypeError
    except (ValueError, KeyError, TypeError, RecursionError):
        raise UnlolError(
            f"{path}, line {line.number}: expected an object like {LAYOUT}. Mend the line."
        ) from None
    position = 0
    for edit in edits:
        if not position <= edit.start < edit.end <= len(text) or not text[edit.start : edit.end].strip():
            raise UnlolError(
                f"{path}, line {line.number}: the edit from {edit.start} to {edit.end} is blank, overlaps another "
                f"or lies outside the text's {len(text)} characters. Mend its offsets."
            )
        position = edit.end
    return Edited(without_surrogates(text), tuple(edits))


def _edit(fields: dict[str, Any]) -> Edit:
    start, end, form = fields["start"], fields["end"], fields["form"]
    if not (type(start) is type(end) is int and isinstance(form, str) and form.strip()):
        raise TypeError
    form = " ".join(without_surrogates(form).lower().split())
    return Edit(start, end, form, bool(fields.get("optional")), str(fields.get("kind") or ""))

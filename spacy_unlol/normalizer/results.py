"""Decisions placed in a text, and the text that they make of it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from .decisions import Decision


class WordResult(NamedTuple):
    """What became of the text `original`, which begins at character `start`."""

    start: int
    original: str
    normalized: str
    confidence: float
    type: str | None  # None for a word that was considered and left alone
    candidates: Sequence[Sequence[Any]]
    pieces: Sequence[str]  # the normalized form's tokens
    previous_norms: Sequence[str]

    @classmethod
    def of(cls, start: int, original: str, decision: Decision) -> "WordResult":
        """A located decision as a result, without the fields that only a Doc needs."""
        return cls(
            start, original, decision.form, decision.confidence, decision.type, decision.candidates, (), ()
        )

    @property
    def end(self) -> int:
        """The offset after the original's last character."""
        return self.start + len(self.original)

    def as_dict(self) -> dict[str, Any]:
        """The result as an entry of `doc._.norm_edits`."""
        return {
            name: getattr(self, name)
            for name in ("start", "end", "original", "normalized", "confidence", "type")
        }


def normalized_text(text: str, edits: Iterable[WordResult], offset: int = 0) -> str:
    """The text with the edits applied. They are in order, and the text begins at character `offset`."""
    return apply_edits(text, ((edit.start, edit.end, edit.normalized) for edit in edits), offset)


def apply_edits(text: str, edits: Iterable[tuple[int, int, str]], offset: int = 0) -> str:
    """Replace each (start, end, form) in a text that begins at character `offset`."""
    parts, position = [], 0
    for start, end, form in edits:
        parts += [text[position : start - offset], form]
        position = end - offset
    return "".join([*parts, text[position:]])

"""What the normalizer says about a word."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Decision(NamedTuple):
    """What became of `width` words from `first`. `type` is None when they stay as written."""

    first: int
    width: int
    form: str
    confidence: float
    type: str | None
    candidates: list[tuple[str, float]]
    evidence: Sequence[Mapping[str, float]] = ()  # for each candidate, when asked for

    @classmethod
    def certain(cls, first: int, width: int, form: str, type: str) -> "Decision":
        """An edit that has no alternative."""
        return cls(first, width, form, 1.0, type, [(form, 1.0)])


class Located(NamedTuple):
    """A decision, with the character offset and the text of the words that it is about."""

    start: int
    original: str
    decision: Decision

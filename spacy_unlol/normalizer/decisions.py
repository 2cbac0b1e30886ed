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


class Located(NamedTuple):
    """A decision, with the character offset and the text of the words that it is about."""

    start: int
    original: str
    decision: Decision

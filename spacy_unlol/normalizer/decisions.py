"""What the normalizer says about a word."""

from collections.abc import Iterable, Mapping, Sequence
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


def apply_decisions(words: list[str], decisions: Iterable[Decision]) -> list[str]:
    """One string for each word: its form, itself, or `""` if it was merged into the one before."""
    output = list(words)
    for first, width, form, _, kind, *_ in decisions:
        if kind:
            output[first : first + width] = [form] + [""] * (width - 1)
    return output

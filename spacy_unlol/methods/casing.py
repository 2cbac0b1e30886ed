"""Giving a replacement the case and apostrophes of the text around it."""

from collections.abc import Iterable

from ..words import CLASSES, STOP, Shape, shape_of, starts_sentence
from .base import Message

NEIGHBOURHOOD = 4


def uses_curly_apostrophes(text: str) -> bool:
    return "’" in text and text.count("’") >= text.count("'")


def case_for(message: Message, index: int) -> Shape:
    """LOWER, TITLE or UPPER, for whatever replaces this word."""
    word = message.words[index]
    if word.islower():
        return Shape.LOWER
    shape = shape_of(word)
    if shape == Shape.MIXED:
        return Shape.TITLE if next(filter(str.isalpha, word)).isupper() else Shape.LOWER
    if shape not in (Shape.LONE_CAPITAL, Shape.NONE):
        return shape
    before = _nearest_shape(message, range(index - 1, max(index - 1 - NEIGHBOURHOOD, -1), -1))
    after = _nearest_shape(message, range(index + 1, min(index + 1 + NEIGHBOURHOOD, len(message.words))))
    if {before, after} - {None} == {Shape.UPPER}:
        return Shape.UPPER
    return (
        Shape.TITLE if shape == Shape.LONE_CAPITAL and starts_sentence(message.keys, index) else Shape.LOWER
    )


def _nearest_shape(message: Message, indices: Iterable[int]) -> Shape | None:
    """The shape of the sentence's nearest word that is long enough to have one."""
    for i in indices:
        if message.keys[i] == STOP:
            break
        shape = shape_of(message.words[i])
        if (
            message.keys[i] not in CLASSES
            and message.keys[i] != "rt"
            and shape not in (Shape.NONE, Shape.LONE_CAPITAL)
        ):
            return shape
    return None


def styled(form: str, case: Shape, curly: bool) -> str:
    if case == Shape.UPPER:
        form = form.upper()
    elif case == Shape.TITLE:
        form = form[:1].upper() + form[1:].replace(" i ", " I ")
    return form.replace("'", "’") if curly else form

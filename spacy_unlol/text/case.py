"""The case that a word's replacement should have."""

from collections.abc import Iterable

from .words import CLASSES, STOP, Shape, shape_of, starts_sentence

NEIGHBOURHOOD = 4


def case_at(words: list[str], keys: list[str], index: int) -> Shape:
    """LOWER, TITLE or UPPER, for whatever replaces the word at `index`."""
    word = words[index]
    if word.islower():
        return Shape.LOWER
    shape = shape_of(word)
    if shape == Shape.MIXED:
        return Shape.TITLE if next(filter(str.isalpha, word)).isupper() else Shape.LOWER
    if shape not in (Shape.LONE_CAPITAL, Shape.NONE):
        return shape
    before = _nearest_shape(words, keys, range(index - 1, max(index - 1 - NEIGHBOURHOOD, -1), -1))
    after = _nearest_shape(words, keys, range(index + 1, min(index + 1 + NEIGHBOURHOOD, len(words))))
    if {before, after} - {None} == {Shape.UPPER}:
        return Shape.UPPER
    return Shape.TITLE if shape == Shape.LONE_CAPITAL and starts_sentence(keys, index) else Shape.LOWER


def _nearest_shape(words: list[str], keys: list[str], indices: Iterable[int]) -> Shape | None:
    """The shape of the sentence's nearest word that is long enough to have one."""
    for i in indices:
        if keys[i] == STOP:
            break
        shape = shape_of(words[i])
        if keys[i] not in CLASSES and keys[i] != "rt" and shape not in (Shape.NONE, Shape.LONE_CAPITAL):
            return shape
    return None


def is_in_title(words: list[str], keys: list[str], index: int) -> bool:
    """Whether the word has no small first letter and its neighbours Are All Written Like This."""
    if words[index].islower() and words[index][0].isalpha():
        return False
    near = range(max(index - NEIGHBOURHOOD, 0), min(index + NEIGHBOURHOOD + 1, len(words)))
    others = [
        i for i in near if i != index and keys[i] not in CLASSES and len(keys[i]) > 1 and keys[i].isalpha()
    ]
    shapes = {shape_of(words[i]) for i in others}
    inner = sum(not starts_sentence(keys, i) for i in others)
    # A name or two after a sentence's first word prove nothing: `Gonna Zoom`.
    return shapes == {Shape.TITLE} and inner > (others[0] > index)


def in_case(form: str, case: Shape) -> str:
    """A lower-case form in the case that `case_at` gave."""
    if case == Shape.UPPER:
        return form.upper()
    return form[:1].upper() + form[1:].replace(" i ", " I ") if case == Shape.TITLE else form

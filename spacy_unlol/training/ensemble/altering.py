"""Copies of an example with some words replaced. Only those words are learned from."""

from collections.abc import Sequence
from dataclasses import replace

from ...methods.shared.protocol import Message
from ...text.case import in_case
from ...text.words import Shape, keys_of, shape_of
from .examples import Example

_CASES = {Shape.LONE_CAPITAL: Shape.UPPER}


def altered(example: Example, changes: Sequence[tuple[int, int, str, str]], weight: float) -> Example:
    """A copy in which each (index, width) holds one or two new words in the old one's case, with a right form."""
    old, new = example.message, {change[0]: change[1:] for change in changes}
    words: list[str] = []
    answers: dict[tuple[int, int], tuple[str, ...]] = {}
    attached, index = [], 0
    while index < len(old.words):
        width, word = 1, old.words[index]
        if index in old.attached:
            attached.append(len(words))
        if index in new:
            width, written, form = new[index]
            shape = _CASES.get(shape_of(word), shape_of(word))
            *before, word = in_case(written, shape).split()
            answers[len(words), len(before) + 1] = (form,)
            if before:  # what each half alone should become is not known
                answers |= {(len(words), 1): (), (len(words) + 1, 1): ()}
            words += before
        words.append(word)
        index += width
    settled = set(range(len(words))) - {index for index, _ in answers}
    message = Message(words, keys_of(words), None, settled, attached)
    return replace(example, message=message, answers=answers, weight=weight, label_set=None)

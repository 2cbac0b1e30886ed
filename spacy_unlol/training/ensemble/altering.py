"""Copies of an example with some words replaced."""

from collections.abc import Sequence
from dataclasses import replace

from ...methods.shared.protocol import Message
from ...text.case import in_case
from ...text.words import Shape, keys_of, shape_of
from .examples import Example

_CASES = {Shape.LONE_CAPITAL: Shape.UPPER}

Replacement = tuple[
    int, int, str, str
]  # an index and a width, the one or two words to write there, and their form


def altered(example: Example, changes: Sequence[Replacement], weight: float) -> Example:
    """A copy in which only the new words are learned from."""
    copy = with_changes(example, changes)
    answers = {span: copy.answers[span] for span in sorted(copy.synthetic)}
    copy.message.settled = set(range(len(copy.message.words))) - {index for index, _ in answers}
    return replace(copy, answers=answers, weight=weight)


def with_changes(example: Example, changes: Sequence[Replacement]) -> Example:
    """A copy with the new words, each in the old one's case. The other words keep their answers."""
    old, new = example.message, {change[0]: change[1:] for change in changes}
    words: list[str] = []
    answers: dict[tuple[int, int], tuple[str, ...]] = {}
    attached, moved, index = [], {}, 0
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
        else:
            moved[index] = len(words)
        words.append(word)
        index += width
    message = Message(words, keys_of(words), None, {moved[i] for i in old.settled if i in moved}, attached)
    others = {(moved[i], width): forms for (i, width), forms in example.answers.items() if i in moved}
    return replace(
        example, message=message, answers=others | answers, label_set=None, synthetic=frozenset(answers)
    )

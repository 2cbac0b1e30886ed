"""What labelled messages made of each spelling."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from ...io.labelled import Labelled
from ...text.words import CLASSES, fold, spelling_of
from .protocol import KEPT, Message

LabelCounts = dict[str, dict[str, int]]  # for each spelling, how often it got each form or KEPT


def gold_changes(message: Labelled) -> dict[tuple[int, int], str]:
    """The form of each changed (index, width). Blanks after a word mean that it absorbed their words."""
    changes = {}
    for i, (word, gold) in enumerate(zip(message.words, message.golds)):
        width = 1
        while message.golds[i + width : i + width + 1] == [""]:
            width += 1
        if gold and fold(gold) != fold(word):
            changes[i, width] = fold(gold)
    return changes


def labelled_spellings(message: Labelled) -> Iterator[tuple[str, str]]:
    """(spelling, form or KEPT) for each word. Two words that the labels join are one spelling, with a space."""
    keys, changes = Message.of(message.words).keys, gold_changes(message)
    for i, (word, key) in enumerate(zip(message.words, keys)):
        if (i, 2) in changes:
            yield f"{key} {keys[i + 1]}", changes[i, 2]
        elif key not in CLASSES and message.golds[i]:
            yield spelling_of(word, key), changes.get((i, 1), KEPT)


def count_labels(messages: Iterable[Labelled]) -> LabelCounts:
    """Count the forms that labelled messages give each spelling."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for message in messages:
        for spelling, form in labelled_spellings(message):
            counts[spelling][form] += 1
    return {spelling: dict(forms) for spelling, forms in counts.items()}

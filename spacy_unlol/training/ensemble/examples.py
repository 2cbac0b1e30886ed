"""Training messages as the ensemble reads them, with the answers that count as right at each place."""

import zlib
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass, replace

from ...en import tables
from ...en.patterns import ALWAYS_EXPANDED
from ...io.edited import Edit, Edited
from ...methods.ensemble.labels import LABEL_SETS
from ...methods.shared.protocol import KEPT, Message
from ...text.edit_types import ACRONYM, edit_type
from ...text.exports import without_clutter
from ...text.parts import split_parts
from ...text.words import CLASSES, fold, spelling_of, starts_of

FOLDS = 8
STANDARD, MULTILEXNORM, TYPOS = range(len(LABEL_SETS))

WordSpan = tuple[int, int]  # the first word's index, and how many words


@dataclass
class Example:
    """A word without an entry in `answers` should stay. One with no answers in its entry teaches nothing."""

    message: Message
    answers: dict[WordSpan, tuple[str, ...]]
    fold: int
    weight: float = 1.0
    convention: int = STANDARD
    label_set: int | None = None  # where its labels are counted; None for a copy, or for text without labels
    synthetic: frozenset[WordSpan] = frozenset()  # the answers that are for errors of our own making

    def right_forms(self, first: int, width: int) -> tuple[str, ...]:
        return self.answers.get((first, width), (KEPT,))

    def lowered(self, weight: float) -> "Example":
        """A copy in lower case, as many users write."""
        message = replace(self.message, words=[word.lower() for word in self.message.words])
        return replace(self, message=message, weight=weight, label_set=None)

    def cropped(self, start: int, size: int, weight: float) -> "Example":
        """A few of its words as a message of their own, such as a short reply or a search query."""
        old, inside = self.message, range(start, start + size)
        settled, attached = ([i - start for i in own if i in inside] for own in (old.settled, old.attached))
        part = slice(start, start + size)
        message = Message(old.words[part], old.keys[part], None, set(settled), [*filter(None, attached)])
        answers = {
            (first - start, width): forms
            for (first, width), forms in self.answers.items()
            if first in inside and first + width - 1 in inside
        }
        return replace(self, message=message, answers=answers, weight=weight, label_set=None)

    def given(self, weight: float) -> "Example":
        """A copy that names the words to change, and asks only for their forms."""
        targets = frozenset(
            i for (i, width), forms in self.answers.items() if width == 1 and forms and KEPT not in forms
        )
        return replace(
            self, message=replace(self.message, targets=targets, attached=()), weight=weight, label_set=None
        )

    def labelled_spellings(self, pairs: Container[str]) -> Iterator[tuple[str, tuple[str, ...]]]:
        """The spelling and the answers of each open word, and of each pair of words that is in `pairs`."""
        words, keys = self.message.words, self.message.keys
        spellings = {i: spelling_of(words[i], keys[i]) for i in self.message.open_indices()}
        for i, spelling in spellings.items():
            yield spelling, self.right_forms(i, 1)
            if i + 1 in spellings and (
                (pair := f"{spelling} {spellings[i + 1]}") in pairs or (i, 2) in self.answers
            ):
                yield pair, self.right_forms(i, 2)


def example_of(edited: Edited, label_set: int | None, weight: float = 1.0) -> Example:
    """An edit that covers neither one word nor two closes its words, which then teach nothing."""
    text = without_clutter(edited.text.replace("\n", " "))
    message, answers = Message.of_parts(split_parts(text)), {}
    words, starts = message.words, starts_of(message.words, text)
    for edit in edited.edits:
        covered = [
            i for i, start in enumerate(starts) if start < edit.end and start + len(words[i]) > edit.start
        ]
        for place, form in _aligned(edit, text, covered, message).items():
            written = " ".join(message.words[place[0] : sum(place)])
            answers[place] = _optional_answers(fold(written), form) if edit.optional else (form,)
            if place[1] == 2:
                answers |= {(place[0], 1): (), (place[0] + 1, 1): ()}
    convention = MULTILEXNORM if label_set == MULTILEXNORM else STANDARD
    return Example(message, answers, zlib.crc32(text.lower().encode()) % FOLDS, weight, convention, label_set)


def _aligned(edit: Edit, text: str, covered: list[int], message: Message) -> dict[WordSpan, str]:
    """The places that an edit changes. The marks and the unchanged parts inside it are none of them."""
    written, form = [fold(message.words[i]) for i in covered], fold(edit.form)
    forms = split_parts(form).words
    whole = bool(covered) and fold("".join(text[edit.start : edit.end].split())).strip("'") == "".join(
        written
    ).strip("'")
    is_word = [message.keys[i] not in CLASSES for i in covered]
    moves_space = len(forms) == 2 and "".join(forms) == "".join(written)
    if whole and all(is_word) and len(covered) <= 2 and (len(covered) == 1 or len(forms) == 1 or moves_space):
        unchanged = form == spelling_of(written[0], message.keys[covered[0]]) and len(covered) == 1
        return {} if unchanged else {(covered[0], len(covered)): form}
    if whole and len(forms) == len(written) and " " not in text[edit.start : edit.end] + form:
        return {
            (i, 1): new for i, old, new, word in zip(covered, written, forms, is_word) if word and new != old
        }
    message.settled.update(covered)
    return {}


def _optional_answers(written: str, form: str) -> tuple[str, ...]:
    """The standard convention's choice where the labels allow both."""
    kind, word = edit_type(written, form), written.strip("'")
    lost_apostrophe = kind == "missing apostrophe" and not form.endswith(("'s", "'"))
    if word in tables.clipped_words() or word in ALWAYS_EXPANDED or kind == "lengthening" or lost_apostrophe:
        return (form,)
    stem = word.removesuffix("s")
    shortened = len(form) > len(word) + 1 and (kind == "dropped letters" or form.startswith(stem))
    if kind == ACRONYM or word in tables.acronyms() or shortened or {word, form} == {"a", "an"}:
        return (KEPT,)
    return (KEPT, form)


def count_answers(examples: Iterable[Example], pairs: Container[str]) -> Counter[tuple[int, str, str]]:
    """How often each (label set, spelling, form) is the one right answer."""
    return Counter(
        (example.label_set, spelling, forms[0])
        for example in examples
        if example.label_set is not None
        for spelling, forms in example.labelled_spellings(pairs)
        if len(forms) == 1
    )

"""From a user's text or words to the messages that a method reads, and from its decisions back to the text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from numbers import Integral

from ..errors import UnlolError
from ..methods.shared.protocol import Message
from ..text.decoration import undecorated
from ..text.parts import split_parts
from ..text.protect import prose_lines
from ..text.words import CLASSES, MARKUP, MAX_WORD_LENGTH, cut_repeats, fold, split_words, starts_of
from .casing import uses_curly_apostrophes
from .decisions import Decision, Located

NOT_IN_KEYS = re.compile(r"[^!-~]|[<>]")
MARKED_WORD = re.compile(r"""[("“\[]*(\w.*\w|\w)[.,!?;:)"”\]]*""")


@dataclass(slots=True)
class TextLine:
    """One message on its way through the stages, and where it stands in its text."""

    message: Message
    curly: bool  # whether its forms get curly apostrophes
    number: int  # of its text
    offset: int  # of its first character in that text
    text: str  # what its words were split from: as long as the written line, but in plain letters
    decisions: Sequence[Decision] = ()  # in order
    continues_word: bool = False  # whether it begins with the rest of a word that the line before broke

    def word_offsets(self) -> list[tuple[int, int]]:
        """Each word's (start, end) in the line's text."""
        words = self.message.words
        return [
            (self.offset + at, self.offset + at + len(w)) for at, w in zip(starts_of(words, self.text), words)
        ]


def read_lines(texts: Sequence[str], split_compounds: bool, undecorate: bool) -> list[TextLine]:
    """Each line that has words. What `text/protect.py` finds is left out, or is one word that no method changes."""
    lines = []
    for number, text in enumerate(texts):
        curly = uses_curly_apostrophes(text)
        for offset, written in prose_lines(text):
            if split_compounds:
                message, written = _read_parts(written, undecorate)
            else:
                message = Message.of(split_words(written))
            if message.words:
                lines.append(TextLine(message, curly, number, offset, written))
    return lines


def _read_parts(line: str, undecorate: bool) -> tuple[Message, str]:
    """A line in the finer split, and the line that its words stand in."""
    plain = undecorated(line) if undecorate else line
    message = Message.of_parts(split_parts(plain))
    if plain is not line:
        starts = starts_of(message.words, plain)
        message.decorated = [
            i for i, word in enumerate(message.words) if not line.startswith(word, starts[i])
        ]
    return message, plain


def without_marks(words: list[str]) -> list[str]:
    """The words without the brackets, quotes and punctuation around them."""
    return [match[1] if (match := MARKED_WORD.fullmatch(word)) else word for word in words]


def message_of_words(words: list[str], targets: Iterable[int] | None) -> Message:
    """A caller's own words. A target that is no index of theirs raises UnlolError."""
    message = Message.of(words)
    if targets is not None:
        indices = list(targets)
        if wrong := [i for i in indices if not isinstance(i, Integral) or not 0 <= int(i) < len(words)]:
            raise UnlolError(f"targets must be indices from 0 to {len(words) - 1}. Got {wrong[0]!r}.")
        message.targets = frozenset(map(int, indices))
        for i in message.targets:
            # The caller knows better than our guess that this is a number or a code.
            if message.keys[i] in CLASSES - MARKUP and len(words[i]) <= MAX_WORD_LENGTH:
                message.keys[i] = cut_repeats(NOT_IN_KEYS.sub("", fold(words[i]))) or message.keys[i]
    return message


def locate(texts: Sequence[str], lines: Iterable[TextLine]) -> list[list[Located]]:
    """The lines' decisions, placed in their texts."""
    results: list[list[Located]] = [[] for _ in texts]
    for line in lines:
        if line.decisions:
            results[line.number] += _located(texts[line.number], line)
    return results


def _located(text: str, line: TextLine) -> list[Located]:
    words, decisions, offset = line.message.words, line.decisions, line.offset
    starts = starts_of(words[: decisions[-1].first + decisions[-1].width], line.text)
    located = []
    for decision in decisions:
        last = decision.first + decision.width - 1
        start, end = offset + starts[decision.first], offset + starts[last] + len(words[last])
        original = text[start:end]
        if decision.type and original[-1] == "/" and text[end : end + 1].isalnum():  # `w/milk`
            decision = decision._replace(form=decision.form + " ")
        if not decision.type or decision.form != original:
            located.append(Located(start, original, decision))
    return located


def locate_in_words(words: list[str], read: list[str], decisions: Sequence[Decision]) -> list[Located]:
    """The decisions about the `read` part of each word, placed in the text of the words joined by spaces."""
    text, offsets = " ".join(words), [0, *accumulate(len(word) + 1 for word in words)]
    starts = [offset + word.find(part) for offset, word, part in zip(offsets, words, read)]
    ends = [start + len(part) for start, part in zip(starts, read)]
    return [
        Located(starts[d.first], text[starts[d.first] : ends[d.first + d.width - 1]], d) for d in decisions
    ]


def edited_words(words: Sequence[str], results: Sequence[Located]) -> list[str]:
    """Words with the edits made that were found in them when joined by spaces. A word merged away is `""`."""
    outputs, starts, last = list(words), [0, *accumulate(len(word) + 1 for word in words)], len(words) - 1
    for start, original, decision in reversed(results):
        if decision.type:
            while starts[last] >= start + len(original):
                last -= 1
            first = next(i for i in range(last, -1, -1) if starts[i] <= start)
            head, tail = (
                words[first][: start - starts[first]],
                outputs[last][start + len(original) - starts[last] :],
            )
            outputs[first : last + 1] = [head + decision.form + tail, *[""] * (last - first)]
    return outputs

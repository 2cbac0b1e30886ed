"""Counting a stream's edits, and the words and pairs of words that were left alone."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...io.review_table import Excerpt
from ...normalizer.results import WordResult, apply_edits
from ...text.edit_types import CAPITALS, GARBLED, HASHTAG
from ...text.protect import prose_lines
from ...text.words import MAX_WORD_LENGTH, fold, split_words, starts_of

LEAST_VARIANT_USES = 3
# Beyond this many distinct words, or pairs, the rarest are forgotten. That bounds the memory.
MOST_COUNTED = 400_000
EXCERPT_REACH = 50  # characters on each side
_GAP = "|"  # stands in for each character of an edit

_is_word = re.compile(r"[^\W_]+(?:['-][^\W_]+)*").fullmatch
_SPACES = re.compile(r"[\s\x00-\x1f\x7f]+")


@dataclass(slots=True)
class EditUses:
    """One distinct edit. `confidence` is the sum over its uses."""

    example: Excerpt
    type: str
    uses: int = 0
    confidence: float = 0.0


class BoundedCounts:
    """The uses of the commonest strings, and an example of each that has enough of them.

    A count is exact until there have been `limit` strings. After that it may lack a few early uses.
    """

    def __init__(self, limit: int) -> None:
        self.uses: dict[str, int] = {}
        self.examples: dict[str, str] = {}  # an Excerpt's parts, on a line each: a third of its size
        self._limit = limit

    def add(self, key: str) -> bool:
        """Count one use, and say whether it is the one to take the example from."""
        self.uses[key] = uses = self.uses.get(key, 0) + 1
        return uses == LEAST_VARIANT_USES

    def example(self, key: str) -> Excerpt:
        return Excerpt(*self.examples[key].split("\n"))

    def forget_rarest(self) -> None:
        """Past the limit, keep at most half."""
        if len(self.uses) > self._limit:
            bar = sorted(self.uses.values(), reverse=True)[self._limit // 2]
            self.uses = {key: uses for key, uses in self.uses.items() if uses > bar}
            self.examples = {key: text for key, text in self.examples.items() if key in self.uses}


@dataclass
class CorpusTally:
    """`edits` are by written and standard form. `words` and `pairs` are in lower case."""

    messages: int = 0
    edits: dict[tuple[str, str], EditUses] = field(default_factory=dict)
    words: BoundedCounts = field(default_factory=lambda: BoundedCounts(MOST_COUNTED))
    pairs: BoundedCounts = field(default_factory=lambda: BoundedCounts(MOST_COUNTED))

    def add(self, text: str, edits: Sequence[WordResult]) -> None:
        """Count one message."""
        self.messages += 1
        for edit in edits:
            if (found := self.edits.get(key := _forms(edit))) is None:
                found = self.edits[key] = EditUses(excerpt(text, edit.start, edit.end), edit.type or "")
            found.uses += 1
            found.confidence += edit.confidence
        gaps = [(edit.start, edit.end, _GAP * len(edit.original)) for edit in edits if edit.type != CAPITALS]
        for offset, line in prose_lines(apply_edits(text, gaps) if gaps else text):
            self._add_words(text, offset, line)
        self.words.forget_rarest()
        self.pairs.forget_rarest()

    def produced(self) -> Counter[str]:
        """How often the edits give each form."""
        forms: Counter[str] = Counter()
        for (_, form), found in self.edits.items():
            forms[fold(form)] += found.uses * (found.type != CAPITALS)
        return forms

    def _add_words(self, text: str, offset: int, line: str) -> None:
        words, before = split_words(line), ""
        wanted: list[tuple[BoundedCounts, str, int, int]] = []
        for index, word in enumerate(words):
            key = word.lower()
            if len(key) > MAX_WORD_LENGTH or not (key.isalpha() or _is_word(key := fold(key))):
                before = ""
                continue
            if self.words.add(key):
                wanted.append((self.words, key, index, index))
            if before and self.pairs.add(pair := f"{before} {key}"):
                wanted.append((self.pairs, pair, index - 1, index))
            before = key
        starts = starts_of(words, line) if wanted else []
        for counts, key, first, last in wanted:
            start, end = offset + starts[first], offset + starts[last] + len(words[last])
            counts.examples[key] = "\n".join(excerpt(text, start, end))


def _forms(edit: WordResult) -> tuple[str, str]:
    """An edit's two sides. Case is dropped unless the edit is about it, so that `Thx` and `thx` share a row."""
    written, form = " ".join(edit.original.split()), " ".join(edit.normalized.split())
    if edit.type == GARBLED or (edit.type == CAPITALS and form == written.lower()):
        return written, form
    is_about_case = edit.type in (CAPITALS, HASHTAG) or fold(written) == fold(form)
    return fold(written), form.replace("’", "'") if is_about_case else fold(form)


def excerpt(text: str, start: int, end: int) -> Excerpt:
    """A stretch of a message with the words around it, on one line."""
    before, after = text[max(start - EXCERPT_REACH, 0) : start], text[end : end + EXCERPT_REACH]
    if start > EXCERPT_REACH:
        before = "… " + before.split(" ", 1)[-1]
    if end + EXCERPT_REACH < len(text):
        after = after.rsplit(" ", 1)[0] + " …"
    before, word, after = (_SPACES.sub(" ", part) for part in (before, text[start:end], after))
    return Excerpt(before.lstrip(), word, after.rstrip())

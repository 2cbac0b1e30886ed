"""A first reading of a field's messages: which are English, and what the model makes of each word."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from ...methods.shared.protocol import KEPT, Message, Method
from ...normalizer.languages import foreign_indices
from ...normalizer.results import apply_edits
from ...progress import progress
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.languages import LanguageTable
from ...resources.lexicon import EVERYDAY_SIZE
from ...text.parts import split_parts
from ...text.protect import prose_lines
from ...text.words import spelling_of, starts_of

LINES_SURVEYED_AT_ONCE = 1000
LIKELY_EDIT = 0.5
# A line is in another language if a third of it is found to be, or if it is long and hardly a word is common English.
FOREIGN_SHARE, LONG_LINE, LEAST_COMMON_SHARE = 1 / 3, 6, 0.15

_PLAIN_WORDS = re.compile(r"[a-z']+").findall


@dataclass
class Lines:
    """A corpus's distinct lines of English, and how many others it has."""

    english: list[str] = field(default_factory=list)
    foreign: int = 0


def english_lines(texts: Iterable[str], vocab: CorpusVocabulary, languages: LanguageTable) -> Lines:
    """Blocks of code are left out, and a line that is repeated counts once."""
    lines, seen = Lines(), set()
    common = {word for word, size in zip(vocab.tokens, vocab.sizes.tolist()) if size <= EVERYDAY_SIZE}
    for line in (line for text in texts for _, line in prose_lines(text)):
        if line.strip() and line not in seen:
            seen.add(line)
            message = Message.of_parts(split_parts(line))
            words = sum(word.isalpha() for word in message.words)
            un_english = (
                words >= LONG_LINE and sum(key in common for key in message.keys) < LEAST_COMMON_SHARE * words
            )
            if un_english or len(foreign_indices(message, languages)) > FOREIGN_SHARE * words:
                lines.foreign += 1
            else:
                lines.english.append(line)
    return lines


class LikelyEdit(NamedTuple):
    """A use of a spelling that the model would sooner change than keep, and its offsets in its line."""

    spelling: str
    start: int
    end: int
    form: str


@dataclass
class Survey:
    """`uses` counts each spelling. `changes[spelling][form]` sums the probabilities of that change over its uses.

    `inner` counts the uses after a word in lower case, and `capitalized` those of them that begin with a capital.
    `pairs` counts the forms of two words, as the field writes them itself. `edits` are by the line's number.
    """

    uses: Counter[str] = field(default_factory=Counter)
    changes: defaultdict[str, defaultdict[str, float]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(float))
    )
    inner: Counter[str] = field(default_factory=Counter)
    capitalized: Counter[str] = field(default_factory=Counter)
    pairs: Counter[str] = field(default_factory=Counter)
    edits: dict[int, list[LikelyEdit]] = field(default_factory=dict)
    words: int = 0

    def uses_of(self, form: str) -> int:
        """How often the field writes a word or a pair of words."""
        return self.pairs[form] if " " in form else self.uses[form]

    def likeliest(self, spelling: str) -> tuple[str, float]:
        """The spelling's likeliest other form, and the mean probability of that."""
        forms = self.changes.get(spelling) or {KEPT: 0.0}
        form = max(forms, key=forms.__getitem__)
        return form, forms[form] / max(self.uses[spelling], 1)

    def chance(self, spelling: str) -> float:
        """The mean probability of any change."""
        return sum(self.changes.get(spelling, {}).values()) / max(self.uses[spelling], 1)

    def meant_uses(self) -> dict[str, float]:
        """How often each word was meant, however it was written."""
        meant = defaultdict(float, {word: uses * (1 - self.chance(word)) for word, uses in self.uses.items()})
        for forms in self.changes.values():
            for form, uses in forms.items():
                for word in form.split():
                    meant[word] += uses
        return meant

    def corrected(self, lines: Sequence[str], terms: Container[str]) -> Iterator[str]:
        """The lines that were surveyed, with their likely edits made, except those of the terms."""
        for number, line in enumerate(lines):
            edits = (edit[1:] for edit in self.edits.get(number, ()) if edit.spelling not in terms)
            yield apply_edits(line, edits)


def survey(lines: Sequence[str], method: Method, description: str) -> Survey:
    """Run a method over every line."""
    found = Survey()
    for start in progress(range(0, len(lines), LINES_SURVEYED_AT_ONCE), description):
        messages = [
            Message.of_parts(split_parts(line)) for line in lines[start : start + LINES_SURVEYED_AT_ONCE]
        ]
        for number, (message, proposal) in enumerate(zip(messages, method.propose(messages)), start):
            words = message.words
            spellings = {i: spelling_of(words[i], message.keys[i]) for i in message.open_indices()}
            found.uses.update(spellings.values())
            inner = [i for i in spellings if i and words[i - 1].islower()]
            found.inner.update(spellings[i] for i in inner)
            found.capitalized.update(spellings[i] for i in inner if words[i][0].isupper())
            for index, candidates in sorted(proposal.items()):
                for candidate in (c for c in candidates if c.form != KEPT and c.width == 1):
                    found.changes[spellings[index]][candidate.form] += candidate.probability
                    if candidate.probability > LIKELY_EDIT:
                        at = starts_of(words[: index + 1], lines[number])[-1]
                        edit = LikelyEdit(spellings[index], at, at + len(words[index]), candidate.form)
                        found.edits.setdefault(number, []).append(edit)
    found.words = found.uses.total()
    phrases = {form for forms in found.changes.values() for form in forms if " " in form}
    for line in lines:
        found.pairs.update(filter(phrases.__contains__, map(" ".join, pairwise(_PLAIN_WORDS(line.lower())))))
    return found

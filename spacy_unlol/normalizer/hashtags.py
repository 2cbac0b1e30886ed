"""`split_hashtags`: a finishing step that writes each hashtag as its words."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

from ..resources.segmenter import Segmentation, Segmenter
from ..resources.store import Resources
from ..text.edit_types import HASHTAG
from ..text.words import MAX_WORD_LENGTH, OTHER, TOPIC, fold, starts_of
from .decide import MAX_CANDIDATES
from .decisions import Decision
from .guards import Blocklist
from .loading import resources_with
from .reading import TextLine
from .settings import Settings

HASHTAGS_AT_ONCE = 1000  # bounds the arrays of their readings
LONGEST_HASHTAG = 140
_TAG_SIGNS = ("#", "＃")
_LONG_HASHTAG = re.compile(rf"[#＃]\w{{{MAX_WORD_LENGTH},{LONGEST_HASHTAG}}}").fullmatch
_RANK = re.compile(
    r"[\d_-]+(?:['’]?[a-z]|st|nd|rd|th)?(?:-\w+)*", re.I
).fullmatch  # `#1`, `#12b`, `#1-ranked`
_HEX_COLOUR = re.compile(r"[\da-f]{3,4}|[\da-f]{6}|[\da-f]{8}", re.I).fullmatch
_DIRECTIVE = re.compile(r'#(?:include *[<"]|(?:define|ifn?def|undef) +[A-Z_]{2}|pragma \w|endif\b)').match
_JOINED_TO = re.compile(r"(?:[\w#&/=]|\]\()\Z").search  # `F#minor`, `page/#top`, `[up](#top)`
_LETTER_RUN = re.compile(r"(?<![^\W_])(?<!['’])[^\W_]+(?:['’](?![sS]\b)[^\W_]+)*")  # without a last `'s`
_TAG_APOSTROPHE = re.compile("['’]")


class HashtagSplitter:
    """Called with lines, adds a decision for each hashtag. One whose reading has a blocked word stays."""

    def __init__(self, resources: Resources, settings: Settings, blocked: Blocklist) -> None:
        self._segmenter = resources_with(Segmenter.FILE, resources).get(Segmenter.FILE, Segmenter.from_bytes)
        self._blocked, self._threshold = blocked, settings.threshold or 0.0
        self._own_words = frozenset(fold(word.strip()) for word in settings.vocabulary)

    def __call__(self, lines: Sequence[TextLine]) -> None:
        found = [
            (line, *place)
            for line in lines
            if "#" in line.text or "＃" in line.text
            for place in self._find(line)
        ]
        for start in range(0, len(found), HASHTAGS_AT_ONCE):
            some = found[start : start + HASHTAGS_AT_ONCE]
            runs = {
                _in_ascii(run) for line, i, _ in some for run in _LETTER_RUN.findall(line.message.words[i])
            }
            known = [run for run in runs if run.isascii() and run.lower() not in self._own_words]
            readings = dict(zip(known, self._segmenter.read(known))) if known else {}
            for line, index, gap in some:
                forms = [(form + gap, p) for form, p in _forms(line.message.words[index][1:], readings)]
                allowed = [(form, p) for form, p in forms if not self._has_blocked_word(form)]
                if allowed[:1] == forms[:1] and forms[0][1] >= self._threshold:
                    line.decisions = [*line.decisions, Decision(index, 1, *forms[0], HASHTAG, allowed)]
        for line in {id(line): line for line, _, _ in found}.values():
            line.decisions = sorted(line.decisions, key=itemgetter(0))

    def _find(self, line: TextLine) -> Iterator[tuple[int, str]]:
        """Each hashtag's index, and the space that has to follow it if the next one is joined to it."""
        words, keys, text = line.message.words, line.message.keys, line.text
        last_end = -1
        for index, start in enumerate(starts_of(words, text)):
            word = words[index]
            is_tag = keys[index] == TOPIC or (keys[index] == OTHER and _LONG_HASHTAG(word))
            if not is_tag or not word.startswith(_TAG_SIGNS) or _RANK(word[1:]) or _DIRECTIVE(text, start):
                continue
            if (start != last_end and _JOINED_TO(text[max(start - 2, 0) : start])) or self._is_colour(
                word[1:]
            ):
                continue
            last_end = start + len(word)
            if index not in line.message.settled and _LETTER_RUN.search(word):
                yield index, " " * text.startswith(_TAG_SIGNS, last_end)

    def _is_colour(self, tag: str) -> bool:
        return bool(_HEX_COLOUR(tag)) and not self._segmenter.is_listed(tag.lower())

    def _has_blocked_word(self, form: str) -> bool:
        return fold(form).replace("-", " ").strip() in self._blocked


def _in_ascii(run: str) -> str:
    """The run without its apostrophes and accents."""
    run = _TAG_APOSTROPHE.sub("", run)
    return run if run.isascii() else "".join(unicodedata.normalize("NFD", letter)[0] for letter in run)


def _cut(run: str, cuts: Sequence[int]) -> str:
    """The run with a space at each cut. The cuts do not count apostrophes, and none falls beside one."""
    letters = [i for i, letter in enumerate(run) if letter not in "'’"]
    places = [letters[cut] for cut in cuts[1:-1] if letters[cut] == letters[cut - 1] + 1]
    return " ".join(run[start:end] for start, end in pairwise([0, *places, len(run)]))


def _forms(tag: str, readings: dict[str, list[Segmentation]]) -> list[tuple[str, float]]:
    """The likeliest ways to write a hashtag as words. Underscores become spaces; hyphens and apostrophes stay."""
    forms, position = [("", 1.0)], 0
    for run in _LETTER_RUN.finditer(tag):
        own = readings.get(_in_ascii(run[0]), [Segmentation((), 1.0)])[:MAX_CANDIDATES]
        spaced = [(_cut(run[0], cuts), p) for cuts, p in own]
        forms = [
            (so_far + tag[position : run.start()] + words, p * q)
            for so_far, p in forms
            for words, q in spaced
        ]
        forms, position = sorted(forms, key=itemgetter(1), reverse=True)[:MAX_CANDIDATES], run.end()
    written = [
        (" ".join((form + tag[position:]).replace("_", " ").split()), round(p, 4)) for form, p in forms
    ]
    return written[:1] + [entry for entry in written[1:] if entry[1]]

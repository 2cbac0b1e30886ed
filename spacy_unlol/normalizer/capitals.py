"""`restore_case`: a finishing step that gives the corrected words their standard capitals."""

from collections.abc import Container, Iterable, Iterator, Sequence

import numpy as np

from ..en.patterns import DIGIT_WORDS
from ..methods.shared.protocol import Method, PredictsCase
from ..resources.corrections import Corrections
from ..resources.own_capitals import OwnCapitals
from ..resources.store import Resources
from ..resources.truecaser import CASE_REACH, IS_WORD, Truecaser
from ..text.case_tokens import Case, case_of, recased, stem_of
from ..text.edit_types import HASHTAG, OVERRIDE
from ..text.parts import split_parts
from ..text.words import NUMBER, OTHER, fold, key_of
from .corrected import CorrectedLine
from .guards import Phrases
from .languages import foreign_indices
from .loading import resources_with
from .reading import TextLine
from .settings import Settings

WORDS_CASED_AT_ONCE = 20_000
# Even careful writers leave capitals out, so the model's chances are a little low.
LEAST_CAPITAL_CHANCE = 0.4
# Each capital that the writer rightly typed makes a missing one less likely: its odds are divided by 1 + this sum.
TYPED_NAME_WEIGHT, TYPED_START_WEIGHT = 8.0, 1.0
SHOUTED_SHARE, LEAST_SHOUTED_LETTERS = 0.75, 5
# In Title Case, most words have a capital, and so do many of the ordinary ones.
TITLE_SHARE, TITLE_STRAY_SHARE, LEAST_STRAYS, ORDINARY_CHANCE = 0.8, 0.7, 3, 0.3
TRUECASER_SHARE = 0.4  # of the pooled guess, where the method predicts capitals too
POOLED_CAPITAL_ODDS = 1.3  # on dev data, the pooled chances of a capital are a little low
_PADDING = [""] * CASE_REACH

# By position in a corrected line: the word in its new case, and the confidence.
Changes = dict[int, tuple[str, float]]


class CaseRestorer:
    """Called with lines, adds capitals to their decisions."""

    def __init__(self, resources: Resources, settings: Settings, method: Method) -> None:
        truecaser = resources_with(Truecaser.FILE, resources).get(Truecaser.FILE, Truecaser.from_bytes)
        self._truecaser, self._languages = truecaser, resources.tables.languages
        self._is_finely_split = method.splits_compounds
        self._method = method if isinstance(method, PredictsCase) else None
        self._threshold = settings.threshold or 0.0
        kept = (*settings.keep, *Corrections.load(resources).uncapitalized)
        self._keep = Phrases((phrase, None) for phrase in kept)
        given = [(phrase, split_parts(phrase).words) for phrase in settings.vocabulary]
        self._own_phrases = Phrases((phrase, words) for phrase, words in given if len(words) > 1)
        # A field's habit of lower case says less than the model's counts, where it has any.
        own = [
            form
            for form in OwnCapitals.load(resources).forms
            if not (form.islower() and truecaser.knows(form))
        ]
        self._own_words = {fold(word): word for word in (*own, *(w[0] for _, w in given if len(w) == 1))}
        self._has_own = bool(self._own_words or given)

    def __call__(self, lines: Sequence[TextLine]) -> None:
        batch, words = [], list(_PADDING)
        for line in lines:
            batch.append((corrected := CorrectedLine(line, self._is_finely_split), len(words)))
            words += corrected.words
            words += _PADDING
            if len(words) >= WORDS_CASED_AT_ONCE or line is lines[-1]:
                self._restore(batch, words)
                batch, words = [], list(_PADDING)

    def _restore(self, batch: list[tuple[CorrectedLine, int]], words: list[str]) -> None:
        """`words` holds every line's words, and `batch` says where each line starts in them."""
        flags, probabilities = self._truecaser.guess(words)
        if self._method:
            of_method = self._method.case_probabilities([line.as_message() for line, _ in batch])
            # After a full stop the truecaser decides alone, since it has counted the abbreviations.
            is_pooled = (flags & IS_WORD > 0) & np.roll([word != "." for word in words], 1)
            for (_, start), others in zip(batch, of_method):
                at = np.flatnonzero(is_pooled[start : start + len(others)])
                probabilities[start + at] = _pooled(probabilities[start + at], others[at])
        is_word, chances = (flags & IS_WORD).tolist(), (1 - probabilities[:, Case.LOWER]).tolist()
        cases = (probabilities[:, 1:].argmax(axis=1) + 1).tolist()  # if the word has a capital at all
        likely = np.flatnonzero(1 - probabilities[:, Case.LOWER] > LEAST_CAPITAL_CHANCE)
        bounds = likely.searchsorted([*(start for _, start in batch), len(words)]).tolist()
        positions = likely.tolist()
        for number, (line, start) in enumerate(batch):
            own = slice(start, start + len(line.words))
            marked = [position - start for position in positions[bounds[number] : bounds[number + 1]]]
            if changes := self._changes(line, is_word[own], chances[own], cases[own], marked):
                line.recase(changes)

    def _changes(
        self,
        line: CorrectedLine,
        is_word: list[int],
        chances: list[float],
        cases: list[int],
        likely: list[int],
    ) -> Changes:
        """Each word has a chance of a capital, and its Case if it has one. `likely` are those with a fair chance."""
        words = line.words
        markup = set(_retweet_markup(words)) if "@" in line.line.text else ()
        for i in markup:
            is_word[i] = 0
        if (first := _first_word(words, is_word, markup)) is not None:
            chances[first] = 1.0
            likely = likely if first in likely else [first, *likely]
        doubted, is_recased = _in_wrong_case(line, is_word, chances), True
        if not doubted:
            doubted, is_recased = [i for i in likely if words[i].islower() and is_word[i]], False
        care = 1.0 if is_recased or not doubted else _care(words, [i for i in likely if is_word[i]])
        changes: Changes = {}
        for i in doubted:
            chance = chances[i] / (chances[i] + care * (1 - chances[i]))
            if chance <= LEAST_CAPITAL_CHANCE:
                changes[i] = recased(words[i], Case.LOWER), round(1 - chance, 4)
            elif is_recased or chance >= self._threshold:
                changes[i] = self._with_capitals(words[i], cases[i]), round(chance, 4)
        if self._has_own:
            for i, form in self._own_forms(words):
                if words[i].islower() or i in doubted:
                    opens = i == first or (words[i - 1][0] in ".!?" and chances[i] > LEAST_CAPITAL_CHANCE)
                    case = Case.MIXED if not form.islower() else Case.TITLE if opens else Case.LOWER
                    changes[i] = recased(words[i], case, form), 1.0
        changes = {i: change for i, change in changes.items() if change[0] != words[i]}
        if changes and (closed := self._closed(line)):
            return {i: change for i, change in changes.items() if line.owners[i] not in closed}
        return changes

    def _with_capitals(self, word: str, case: int) -> str:
        stem = fold(stem_of(word))
        if not stem.isalpha() and any(map(str.isdigit, stem)) and not self._truecaser.knows(stem):
            return word  # a code, in which case may matter
        return recased(word, case, self._truecaser.pattern(stem))

    def _own_forms(self, words: list[str]) -> Iterable[tuple[int, str]]:
        """The position and the given form of each of the user's or the field's own words."""
        for i, word in enumerate(words):
            if form := self._own_words.get(folded := fold(word)) or self._own_words.get(stem_of(folded)):
                yield i, form
        for start, width, forms in self._own_phrases.find(words):
            yield from zip(range(start, start + width), forms if len(forms) == width else ())

    def _closed(self, line: CorrectedLine) -> set[int]:
        """The message's words whose case stays: kept and foreign ones, an override's capitals, and `name.field`."""
        message, closed = line.line.message, {0} if line.line.continues_word else set()
        words, attached = message.words, message.attached
        if message.settled:
            closed.update(foreign_indices(message, self._languages))
            closed.update(
                i for start, width, _ in self._keep.find(words) for i in range(start, start + width)
            )
            closed.difference_update(line.edits)
            closed.update(
                i
                for i, edit in line.edits.items()
                if edit.type == OVERRIDE and _is_chosen(edit.form, words[i])
            )
        for i in attached:
            if words[i] == "." and i + 1 in attached and words[i + 1].islower():
                closed.update((i - 1, i + 1))
        return closed


def _pooled(of_truecaser: np.ndarray, of_method: np.ndarray) -> np.ndarray:
    """A weighted mean of two (words, cases) matrices. The truecaser knows more names, and less context."""
    odds = TRUECASER_SHARE * of_truecaser + (1 - TRUECASER_SHARE) * of_method
    odds[:, Case.LOWER] /= POOLED_CAPITAL_ODDS
    return odds / odds.sum(axis=1, keepdims=True)


def _is_chosen(form: str, written: str) -> bool:
    """Whether an override's capitals are the user's own, rather than those of a shouted word that it follows."""
    return not form.islower() and not (form.isupper() and written.isupper())


def _retweet_markup(words: list[str]) -> Iterator[int]:
    """The positions of `rt` before a mention, and of a name that a tokenizer cut off its `@` there or at the start."""
    name = -1
    for i, word in enumerate(words):
        if word[0] == "@":
            if is_retweet := i > 0 and words[i - 1].lower() == "rt":
                yield i - 1
            if word == "@" and (is_retweet or i == name + 1) and i + 1 < len(words):
                yield (name := i + 1)


def _first_word(words: list[str], is_word: list[int], markup: Container[int]) -> int | None:
    """The position of the word that opens the message, unless a number or code comes before it."""
    for i, word in enumerate(words):
        if is_word[i]:
            return i
        if (
            i not in markup
            and key_of(word) in (NUMBER, OTHER, *DIGIT_WORDS)
            and not word.startswith(("<", "["))
        ):
            return None
    return None


def _care(words: list[str], likely: list[int]) -> float:
    """How many times less likely this writer is to leave a capital out than one who types none."""
    typed = [i for i in likely if not words[i].islower()]
    starts = sum(not i or words[i - 1][0] in ".!?" or words[i][:2] in ("I", "I'", "I’") for i in typed)
    return 1 + TYPED_START_WEIGHT * starts + TYPED_NAME_WEIGHT * (len(typed) - starts)


def _in_wrong_case(line: CorrectedLine, is_word: list[int], chances: list[float]) -> list[int]:
    """The words to recase, if the message is shouted or in Title Case. Inner capitals stay even then."""
    words = line.words
    if sum(map(str.islower, words)) > (1 - TITLE_SHARE) * len(words):
        return []
    cases = {i: case_of(word) for i, word in enumerate(words) if is_word[i]}
    tagged = {index for index, edit in line.edits.items() if edit.type in (HASHTAG, OVERRIDE)}
    typed = {i: case for i, case in cases.items() if line.owners[i] not in tagged}
    longer = [i for i in typed if len(words[i]) > 1]
    shouted = [i for i in longer if typed[i] == Case.UPPER]
    if (
        len(shouted) >= SHOUTED_SHARE * len(longer)
        and sum(len(words[i]) for i in shouted) >= LEAST_SHOUTED_LETTERS
    ):
        return [i for i, case in cases.items() if case != Case.MIXED]
    ordinary = [i for i in typed if chances[i] < ORDINARY_CHANCE]
    strays = sum(typed[i] != Case.LOWER for i in ordinary)
    capitals = sum(case != Case.LOWER for case in typed.values())
    if capitals >= TITLE_SHARE * len(typed) and strays >= max(
        TITLE_STRAY_SHARE * len(ordinary), LEAST_STRAYS
    ):
        return [
            i for i, case in cases.items() if case <= Case.TITLE or (case == Case.UPPER and i in ordinary)
        ]
    return []

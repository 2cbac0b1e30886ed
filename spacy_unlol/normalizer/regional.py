"""`spelling`: a finishing step that makes regional spellings American or British."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import itemgetter

from ..en.tables import regional_spellings
from ..methods.shared.protocol import Method
from ..resources.store import Resources
from ..resources.truecaser import CASE_REACH, Truecaser
from ..text.case import is_in_title
from ..text.case_tokens import Case
from ..text.edit_types import OVERRIDE, REGIONAL, edit_type
from ..text.words import fold, keys_of, starts_sentence
from .corrected import CorrectedLine
from .decisions import Decision
from .guards import Blocklist
from .loading import resources_with
from .reading import TextLine
from .settings import SPELLING_DIALECTS, Settings

LEAST_NAME_CHANCE = 0.5
_ALPHABETIC = re.compile(r"[^\W\d_]+")
# What stands around a name in code that has no backticks: `--color`, `$color`, `color(`, `color = `, `color: red;`.
_CODE_BEFORE = re.compile(r"(?:(?<!\S)(?:--?|\.)|[$=\\]|\w(?:::|->)|[\])]\.)(?:\w+-)*\Z").search
_CODE_AFTER = re.compile(r"""(?:-\w+)*(?:\((?!s\))|\[| ?=|["']?: ?[^\s;]+;|: ?#|["']:)""").match
_DECLARATION = re.compile(r"\w-\w+: ?\w+;").search
_FIELD_ACCESS = re.compile(r"\w\.[a-z]").search
CODE_REACH = 40  # characters


class RegionalSpeller:
    """Called with lines, respells their words and corrections."""

    def __init__(self, resources: Resources, settings: Settings, method: Method, blocked: Blocklist) -> None:
        (other,) = set(SPELLING_DIALECTS) - {settings.spelling}
        table = regional_spellings(settings.spelling)
        self._forms = {word: form for word, form in table.items() if form not in blocked}
        self._other_forms = regional_spellings(other)
        self._truecaser = resources_with(Truecaser.FILE, resources).get(Truecaser.FILE, Truecaser.from_bytes)
        self._is_finely_split = method.splits_compounds
        self._threshold = method.threshold if settings.threshold is None else settings.threshold
        self._skipped = frozenset(settings.skip_types)

    def __call__(self, lines: Sequence[TextLine]) -> None:
        for line in lines:
            if line.decisions:
                line.decisions = [
                    self._pooled(d) for d in line.decisions if not self._leaves_dialect(line, d)
                ]
            text = " ".join([line.text, *(d.form for d in line.decisions)])
            if not self._forms.keys().isdisjoint(_ALPHABETIC.findall(text.lower())):
                self._respell(CorrectedLine(line, self._is_finely_split))

    def _leaves_dialect(self, line: TextLine, decision: Decision) -> bool:
        """Whether the method turned a spelling of the wanted dialect into the other's."""
        written, form = fold(line.message.words[decision.first]), fold(decision.form)
        is_respelled = self._other_forms.get(written) == form or self._forms.get(form) == written
        return is_respelled and decision.type != OVERRIDE and decision.width == 1

    def _pooled(self, decision: Decision) -> Decision:
        """`color` and `colour` share the chances of `colur`. Together they may make an edit where neither does."""
        if len(decision.candidates) < 2:
            return decision
        chances = {fold(form): (form, chance) for form, chance in decision.candidates}
        for word, (form, chance) in chances.items():
            if form != decision.form and (wanted := chances.get(self._forms.get(word, ""))):
                if not decision.type and chance + wanted[1] >= self._threshold and wanted[0] != decision.form:
                    kind = edit_type(decision.form, fold(wanted[0]))
                    decision = (
                        decision if kind in self._skipped else decision._replace(form=wanted[0], type=kind)
                    )
                return _with_forms(decision, self._respeller({word}))
        return decision

    def _respell(self, corrected: CorrectedLine) -> None:
        line, wanted = corrected.line, defaultdict(set)
        offsets, decisions = line.word_offsets(), {d.first: d for d in line.decisions}
        for position, word in enumerate(corrected.words):
            stem, index = fold(word).removesuffix("'s"), corrected.owners[position]
            if (
                stem in self._forms
                and index not in line.message.settled
                and not _is_code(line, *offsets[index])
                and not self._is_name(corrected.words, position)
            ):
                wanted[index].add(stem)
        for index, stems in wanted.items():
            respelled = self._respeller(stems)
            if edit := corrected.edits.get(index):
                decisions[index] = _with_forms(edit, respelled)
            else:
                decisions[index] = Decision.certain(index, 1, respelled(line.message.words[index]), REGIONAL)
        line.decisions = sorted(decisions.values(), key=itemgetter(0))

    def _respeller(self, stems: set[str]) -> Callable[[str], str]:
        """What respells these words in a text, each in the case that it has there."""

        def respelled(run: re.Match[str]) -> str:
            if (word := run[0]).lower() not in stems:
                return word
            form = self._forms[word.lower()]
            return form.upper() if word.isupper() else form.title() if word.istitle() else form

        return lambda text: _ALPHABETIC.sub(respelled, text)

    def _is_name(self, words: Sequence[str], position: int) -> bool:
        """The writer's capitals decide where they mean something, and elsewhere the truecaser does."""
        first = max(position - 2 * CASE_REACH, 0)
        words, position = list(words[first : position + CASE_REACH + 1]), position - first
        keys, word = keys_of(words), words[position]
        if not (word.islower() or word.isupper() or word[1:].islower()):
            return True
        if starts_sentence(keys, position):
            if word.istitle() and _is_capitalized_pair(words, keys, position):
                return True
            words, position = ["and", *words[position:]], 1  # as if inside a sentence
        elif word[0].isupper() and not word.isupper() and not is_in_title(words, keys, position):
            return True
        edge = [""] * CASE_REACH
        probabilities = self._truecaser.guess([*edge, *words, *edge])[1]
        return bool(1 - probabilities[CASE_REACH + position, Case.LOWER] > LEAST_NAME_CHANCE)


def _is_capitalized_pair(words: list[str], keys: list[str], position: int) -> bool:
    """Whether a sentence's first word has a capitalized one after it, in a text that is not all in Title Case."""
    after = "".join(words[position + 1 : position + 2])
    return (
        after.isalpha() and after[1:].islower() and after.istitle() and not is_in_title(words, keys, position)
    )


def _is_code(line: TextLine, start: int, end: int) -> bool:
    start, end = start - line.offset, end - line.offset
    before, after = line.text[max(start - CODE_REACH, 0) : start], line.text[end : end + CODE_REACH]
    is_dotted = _FIELD_ACCESS(line.text[max(start - 2, 0) : end + 2])
    is_value = before.rstrip().endswith(":") and _DECLARATION(before + "x" + after[:1])
    return bool(_CODE_BEFORE(before) or _CODE_AFTER(after) or is_dotted or is_value)


def _with_forms(edit: Decision, respelled: Callable[[str], str]) -> Decision:
    """A correction with its forms respelled. Candidates that become one add up."""
    chances: defaultdict[str, float] = defaultdict(float)
    reasons: dict[str, dict[str, float]] = {}
    for number, (form, chance) in enumerate(edit.candidates):
        chances[respelled(form)] += chance
        if edit.evidence:
            reasons.setdefault(respelled(form), dict(edit.evidence[number]))
    candidates = sorted(
        ((f, round(min(p, 1.0), 4)) for f, p in chances.items()), key=itemgetter(1), reverse=True
    )
    form = respelled(edit.form)
    return edit._replace(
        form=form,
        confidence=dict(candidates).get(form, edit.confidence),
        candidates=candidates,
        evidence=[reasons[f] for f, _ in candidates if reasons],
    )

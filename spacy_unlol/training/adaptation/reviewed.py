"""From a table that the user has gone through to the corrections that are always applied."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...errors import UnlolError
from ...io.learned import Learned
from ...io.review_table import Reviewed, ReviewedRow
from ...methods.ensemble.candidate_lists import DICTIONARY_SIZE
from ...methods.ensemble.lexical import LexicalResources
from ...normalizer.normalizer import Normalizer
from ...normalizer.settings import Settings
from ...progress import progress
from ...resources.corrections import Corrections
from ...resources.lexicon import EVERYDAY_SIZE
from ...resources.store import Resources
from ...text.edit_types import CAPITALS, GARBLED, HASHTAG, OVERRIDE, REGIONAL
from ...text.words import fold
from .survey import LINES_SURVEYED_AT_ONCE
from .terms import SHORTEST_TERM

MOST_NAMED_WORDS = 5

logger = logging.getLogger("spacy_unlol")


def corrections_in(given: Learned | Reviewed | None, base: Resources, lines: Sequence[str]) -> Corrections:
    """Every spelling and phrase of a table of learned words, or the rows of a reviewed one that the user changed."""
    if given is None:
        return Corrections()
    if isinstance(given, Learned):
        phrases = {phrase: phrase for phrase in given.words if " " in phrase}
        _warn_of_everyday_words(given, base)
        return Corrections(phrases | {written: form for written, (form, _) in given.spellings.items()})
    rows = _with_proposals(given, base, lines)
    changed: dict[str, ReviewedRow] = {}
    for row in (row for row in rows if row.standard != row.proposed):
        if row.type == GARBLED:
            logger.warning(
                f"{given.name}, line {row.line} is left out: characters are mended before any correction applies. "
                "To keep them, turn `fix_characters` off."
            )
            continue
        if (other := changed.setdefault(row.written, row)).standard != row.standard:
            raise UnlolError(
                f"{given.name}, lines {other.line} and {row.line}: {row.written!r} cannot always become both "
                f"{other.standard!r} and {row.standard!r}. Give both rows one form, or undo one change."
            )
    for row in rows:
        if (other := changed.get(row.written, row)).standard != row.standard and row.type != CAPITALS:
            logger.warning(
                f"{given.name}, line {other.line}: {row.written!r} is now {other.standard!r} everywhere, also "
                f"where line {row.line} has {row.standard!r}."
            )
    return Corrections(
        {written: row.standard for written, row in changed.items()},
        [written for written, row in changed.items() if row.type == CAPITALS and row.standard == written],
    )


def _warn_of_everyday_words(given: Learned, base: Resources) -> None:
    """Adaptation never lists these itself, so they may be rows of a review that has lost its other columns."""
    lexicon = base.lexicon
    everyday = [
        written
        for written in given.spellings
        if written.isdigit()
        or (written in lexicon.index and lexicon.sizes[lexicon.index[written]] <= EVERYDAY_SIZE)
    ]
    if everyday:
        logger.warning(
            f"The table changes {', '.join(map(repr, everyday[:MOST_NAMED_WORDS]))} in every message, even where "
            "that is right. If it came from `unlol review`, give it its column `proposed` back."
        )


def _with_proposals(given: Reviewed, base: Resources, lines: Sequence[str]) -> list[ReviewedRow]:
    """A table that has lost its column `proposed` is compared with what the model does to the corpus."""
    if all(row.proposed is not None for row in given.rows):
        return given.rows
    if of_settings := [row for row in given.rows if row.type in (CAPITALS, GARBLED, HASHTAG, REGIONAL)]:
        raise UnlolError(
            f"{given.name}, line {of_settings[0].line}: a setting made this row, so the model cannot tell whether "
            "you changed it. Give the table its column `proposed` back, or delete such rows."
        )
    logger.warning(
        f"{given.name} has no column `proposed`, so a row counts as changed if the model disagrees."
    )
    normalizer, made = Normalizer(base, Settings()), set()
    for start in progress(range(0, len(lines), LINES_SURVEYED_AT_ONCE), "Finding the changed rows"):
        for results in normalizer.normalize_texts(lines[start : start + LINES_SURVEYED_AT_ONCE]):
            made |= {(fold(original), fold(d.form).strip()) for _, original, d in results if d.type}
    # A suggestion's row begins as its word's own form, even where some uses of that word are corrected.
    made |= {(row.written, row.written) for row in given.rows if row.suggestion}
    return [
        row._replace(proposed=row.standard if (row.written, row.standard) in made else "")
        for row in given.rows
    ]


def saved_corrections(base: Resources, new: Corrections, given: Learned | Reviewed | None) -> Corrections:
    """The base's corrections and the new ones. A row that is made a learned word ends its correction."""
    old = Corrections.load(base)
    if isinstance(given, Learned):
        forms = {word: word for word in given.words if word in old.forms} | dict(new.forms)
        # That table is read in lower case, so a row that was left as it was must not undo typed capitals.
        new = Corrections(
            {word: form for word, form in forms.items() if fold(old.forms.get(word, "")) != form}
        )
    if not new.forms:
        return old
    both = old.plus(new)
    return replace(both, forms=_final_forms(both.forms, new)) if isinstance(given, Reviewed) else both


def _final_forms(forms: Mapping[str, str], new: Corrections) -> dict[str, str]:
    """Where a form is itself corrected, its words follow it. A new correction may reverse an old one."""
    forms = {w: w if w not in new.forms and _comes_back(w, forms) else form for w, form in forms.items()}
    if circular := [written for written in forms if _comes_back(written, forms)]:
        raise UnlolError(
            f"The table turns {circular[0]!r} into {forms[circular[0]]!r}, and that back again. "
            "Choose one form, and empty `standard` in its row."
        )
    return {written: _chain(written, forms)[-1] for written in forms}


def _chain(written: str, forms: Mapping[str, str]) -> list[str]:
    """The word's form, that form's form and so on, each once."""
    chain = [forms[written]]
    while (form := forms.get(last := fold(chain[-1]), last)) != last and form not in chain:
        chain.append(form)
    return chain


def _comes_back(written: str, forms: Mapping[str, str]) -> bool:
    return fold(forms[written]) != written and written in map(fold, _chain(written, forms))


def warn_of_lost_overrides(given: Reviewed, in_force: Mapping[str, str]) -> None:
    """A second review shows earlier corrections as unchanged rows, which only their own pipeline applies."""
    rows = (row for row in given.rows if row.type == OVERRIDE and row.standard == row.proposed)
    if lost := [row.written for row in rows if row.written not in in_force]:
        logger.warning(
            f"{given.name} shows corrections that the new pipeline lacks, such as that of {lost[0]!r}. "
            "To keep them, name the pipeline that you reviewed with --pipeline."
        )


def vouched_words(corrections: Corrections, lexical: LexicalResources) -> list[str]:
    """The words in the user's forms that the dictionary lacks. Other misspellings can then be corrected to them."""
    words = dict.fromkeys(word for form in corrections.forms.values() for word in fold(form).split())
    return [
        word
        for word in words
        if word.isalpha()
        and len(word) >= SHORTEST_TERM
        and lexical.stats(word).size > DICTIONARY_SIZE
        and fold(corrections.forms.get(word, word)) == word
    ]

"""Telling a field's own words from its frequent misspellings."""

import math

from rapidfuzz.distance import OSA

from ...candidates.own import GRAMMATICAL_ENDINGS, OwnIndex, is_inflection
from ...methods.ensemble.lexical import LexicalResources
from ...resources.lexicon import EVERYDAY_SIZE
from ...text.words import is_lengthened
from ..ensemble.examples import STANDARD, TYPOS
from .survey import Survey

LEAST_USES, LEAST_OWN_USES, SHORTEST_TERM = 3, 2, 3
# A field's word is no everyday one, and this much commoner there than elsewhere.
TYPICAL = 8
NAME_SHARE = 2 / 3  # of a name's uses inside a sentence have a capital
# Mean probabilities of a change.
POSSIBLE_ERROR, LIKELY_ERROR, SURE_ERROR, SURE_KNOWN_ERROR = 0.1, 0.5, 0.9, 0.85
# A misspelling's uses for each of its word's, at most: writers who mean the word also spell it right.
MOST_PER_USE_IF_SURE, MOST_PER_USE_IF_LIKELY, MOST_PER_USE_IF_KNOWN, MOST_PER_USE = 25, 0.5, 0.25, 0.1
KNOWN_ERROR_COUNT = 2
SETTLED_SIZE = 50  # the model has met a dictionary word of this list size or below often enough to judge it


def find_terms(found: Survey, lexical: LexicalResources) -> dict[str, int]:
    """The field's words, each with its number of uses."""
    terms = {
        word: uses
        for word, uses in found.uses.most_common()
        if uses >= max(LEAST_OWN_USES, TYPICAL * _expected_uses(word, found, lexical))
        and (uses + _inflected_uses(word, found) >= LEAST_USES or is_name(word, found))
        and _may_be_term(word, lexical)
        and not _is_misspelling(word, found, lexical)
    }
    near = OwnIndex(dict.fromkeys(terms, 0.0)).find(list(terms))
    return {
        word: uses
        for (word, uses), others in zip(terms.items(), near)
        if lexical.stats(word).listed or not any(_is_typo_of(word, other, terms) for other in others)
    }


def needs_no_protection(term: str, found: Survey, lexical: LexicalResources) -> bool:
    """Whether the model already keeps the term, except where its context tells against it: `to workaround it`."""
    return lexical.stats(term).size <= SETTLED_SIZE and found.chance(term) < POSSIBLE_ERROR


def is_known_error(word: str, lexical: LexicalResources) -> bool:
    """Whether the model's labels have corrected the word more often than they kept it."""
    kept, changed = lexical.labels.totals(word)
    return sum(changed[s] - kept[s] for s in (STANDARD, TYPOS)) >= KNOWN_ERROR_COUNT


def _may_be_term(word: str, lexical: LexicalResources) -> bool:
    """Not `didn`, which is what a lost or garbled apostrophe leaves of a contraction."""
    return (
        len(word) >= SHORTEST_TERM
        and word.isalpha()
        and not is_lengthened(word)
        and lexical.stats(word).size > EVERYDAY_SIZE
        and lexical.stats(word + "'t").size > SETTLED_SIZE
    )


def _expected_uses(word: str, found: Survey, lexical: LexicalResources) -> float:
    """How often text of this size from elsewhere would have the word."""
    return found.words * lexical.vocab.counts.item(lexical.stats(word).id) / lexical.vocab.total


def _inflected_uses(word: str, found: Survey) -> int:
    return sum(found.uses[word + ending] for ending in GRAMMATICAL_ENDINGS)


def is_name(word: str, found: Survey) -> bool:
    return found.capitalized[word] >= max(LEAST_OWN_USES, NAME_SHARE * found.inner[word])


def _is_misspelling(word: str, found: Survey, lexical: LexicalResources) -> bool:
    """Being common proves nothing: the labels, the model's own corpus or the form's uses have to speak for a term."""
    (form, _), chance, uses = found.likeliest(word), found.chance(word), found.uses[word]
    if chance <= POSSIBLE_ERROR:
        return False
    in_field = found.uses_of(form)
    of_form = max(in_field, 0 if " " in form else _expected_uses(form, found, lexical))
    if is_known_error(word, lexical):
        # Unless the field has it far more often beside its word than others do, and not always in that word's place.
        usual = math.exp(lexical.stats(word).frequency - lexical.stats(form).frequency)
        least = max(TYPICAL * usual, MOST_PER_USE_IF_KNOWN) * of_form
        return chance > SURE_KNOWN_ERROR or uses < least or (chance > LIKELY_ERROR and not of_form)
    if " " in form:  # a field writes many compounds both ways
        is_rare = uses < MOST_PER_USE * in_field or (chance > SURE_ERROR and uses < MOST_PER_USE_IF_SURE)
        return is_rare and chance > LIKELY_ERROR
    # Capitals and inflections show that writers mean this very spelling.
    if chance > SURE_ERROR and not (is_name(word, found) or _inflected_uses(word, found) >= LEAST_OWN_USES):
        return uses < MOST_PER_USE_IF_SURE * max(of_form, 1)
    # The less the model doubts a word, the rarer it has to be to pass for a slip.
    most = MOST_PER_USE_IF_LIKELY if chance > LIKELY_ERROR else MOST_PER_USE * chance / LIKELY_ERROR
    return uses < most * in_field


def _is_typo_of(word: str, other: str, terms: dict[str, int]) -> bool:
    """Whether one would-be term is a misspelling of another. A commoner spelling is a variant, for review to settle."""
    if len(word) <= SHORTEST_TERM + 1 or OSA.distance(word, other) > 1 or is_inflection(word, other):
        return False
    return terms[word] < MOST_PER_USE * terms[other]

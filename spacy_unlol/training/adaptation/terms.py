"""Telling a field's own words from its frequent misspellings."""

import math

from rapidfuzz.distance import OSA

from ...candidates.own import GRAMMATICAL_ENDINGS, OwnIndex, is_inflection
from ...candidates.similarity import sound_key
from ...methods.ensemble.lexical import LexicalResources
from ...resources.lexicon import EVERYDAY_SIZE
from ...text.words import is_lengthened
from ..ensemble.examples import STANDARD, TYPOS
from .survey import Survey

LEAST_USES, LEAST_OWN_USES, SHORTEST_TERM = 4, 2, 3
# A field's word is no everyday one, and this much commoner there than elsewhere.
TYPICAL = 8
LIKELY_ERROR, SURE_ERROR, SURE_KNOWN_ERROR = 0.5, 0.9, 0.85  # mean probabilities of a change
# A misspelling's uses for each of its word's.
MOST_PER_USE_IF_SURE, MOST_PER_USE, MOST_PER_USE_IF_SHORT, RARER, FAR_RARER = 25, 3, 0.5, 0.3, 0.1
KNOWN_ERROR_COUNT, LONG = 2, 7


def find_terms(found: Survey, lexical: LexicalResources) -> dict[str, int]:
    """The field's words, each with its number of uses."""
    vocab, total = lexical.vocab, max(found.uses.total(), 1)

    def expected(word: str) -> float:
        """How often text of this size from elsewhere would have the word."""
        return total * vocab.counts.item(lexical.stats(word).id) / vocab.total

    def with_inflections(word: str) -> int:
        """The uses of the word and of its inflected forms, which vouch for it."""
        return found.uses[word] + sum(found.uses[word + ending] for ending in GRAMMATICAL_ENDINGS)

    terms = {
        word: uses
        for word, uses in found.uses.most_common()
        if uses >= max(LEAST_OWN_USES, TYPICAL * expected(word))
        and with_inflections(word) >= LEAST_USES
        and len(word) >= SHORTEST_TERM
        and word.isalpha()
        and not is_lengthened(word)
        and lexical.stats(word).size > EVERYDAY_SIZE
        and not _is_misspelling(word, found, lexical, expected(found.likeliest(word)[0]))
    }
    near = OwnIndex(dict.fromkeys(terms, 0.0)).find(list(terms))
    return {
        word: uses
        for (word, uses), others in zip(terms.items(), near)
        if lexical.stats(word).listed or not any(_is_typo_of(word, other, terms, lexical) for other in others)
    }


def _is_misspelling(word: str, found: Survey, lexical: LexicalResources, expected_of_form: float) -> bool:
    """Being common proves nothing: the labels, the model's own corpus or the form's uses have to speak for a term."""
    (form, _), chance = found.likeliest(word), found.chance(word)
    kept, changed = lexical.labels.totals(word)
    labelled = sum(changed[s] - kept[s] for s in (STANDARD, TYPOS))
    of_form = 0 if " " in form else max(found.uses[form], expected_of_form)
    if labelled >= KNOWN_ERROR_COUNT and chance > LIKELY_ERROR:
        # Unless the field has it far more often beside its word than others do, and not always in that word's place.
        usual = math.exp(lexical.stats(word).frequency - lexical.stats(form).frequency)
        return chance > SURE_KNOWN_ERROR or not of_form or found.uses[word] < TYPICAL * usual * of_form
    if chance > SURE_ERROR:
        return found.uses[word] < MOST_PER_USE_IF_SURE * max(of_form, 1)
    # A misspelling hardly outnumbers its word, and a short one is far rarer: writers who mean it also spell it right.
    most = MOST_PER_USE if len(word) >= LONG else MOST_PER_USE_IF_SHORT
    return chance > LIKELY_ERROR and found.uses[word] < most * found.uses[form]


def _is_typo_of(word: str, other: str, terms: dict[str, int], lexical: LexicalResources) -> bool:
    """Whether one would-be term is a misspelling of another."""
    if len(word) <= SHORTEST_TERM + 1 or OSA.distance(word, other) > 1 or is_inflection(word, other):
        return False
    if sound_key(word) != sound_key(other):
        return terms[word] < FAR_RARER * terms[other]
    return terms[word] < (MOST_PER_USE if lexical.stats(other).listed else RARER) * terms[other]

"""Telling a field's own words from its frequent misspellings."""

from rapidfuzz.distance import OSA

from ...candidates.own import OwnIndex, is_inflection
from ...methods.ensemble.knowledge import Knowledge
from ...text.words import is_lengthened
from ..ensemble.examples import STANDARD, TYPOS
from .survey import Survey

LEAST_USES, SHORTEST = 4, 3
ORDINARY_SIZE, TYPICAL = (
    20,
    8,
)  # a field's word is no everyday one, and this much commoner there than elsewhere
LIKELY_ERROR, POSSIBLE_ERROR, SURE_ERROR = 0.5, 0.25, 0.9  # mean probabilities of a change
RARER_THAN_ITS_WORD, FAR_RARER = 0.5, 0.1
KNOWN_ERROR_COUNT, ESTABLISHED_FREQUENCY = 2, 3.0


def find_terms(found: Survey, knowledge: Knowledge) -> dict[str, int]:
    """The field's words, each with its number of uses."""
    book, total = knowledge.wordbook, max(found.uses.total(), 1)

    def expected(word: str) -> float:
        """How often text of this size from elsewhere would have the word."""
        return total * book.counts.item(knowledge.facts(word).id) / book.total

    terms = {
        word: uses
        for word, uses in found.uses.most_common()
        if uses >= max(LEAST_USES, TYPICAL * expected(word))
        and len(word) >= SHORTEST
        and word.isalpha()
        and not is_lengthened(word)
        and knowledge.facts(word).size > ORDINARY_SIZE
        and not _is_misspelling(word, found, knowledge, expected(found.likeliest(word)[0]))
    }
    near = OwnIndex(dict.fromkeys(terms, 0.0)).find(list(terms))
    return {
        word: uses
        for (word, uses), others in zip(terms.items(), near)
        if knowledge.facts(word).listed or not any(_is_slip_for(word, other, terms) for other in others)
    }


def _is_misspelling(word: str, found: Survey, knowledge: Knowledge, expected_of_form: float) -> bool:
    """Being common proves nothing: the labels, the model's own corpus or the form's uses have to speak for a term."""
    (form, _), chance = found.likeliest(word), found.chance(word)
    kept, changed = knowledge.labels.totals(word)
    labelled = sum(changed[s] - kept[s] for s in (STANDARD, TYPOS))
    if labelled >= KNOWN_ERROR_COUNT and chance > POSSIBLE_ERROR:
        return True
    if chance > SURE_ERROR and knowledge.facts(word).frequency > ESTABLISHED_FREQUENCY and " " not in form:
        return True
    # Even a common misspelling is rarer than its word, while `docstring` outnumbers `doc string`.
    of_form = 0 if " " in form else max(found.uses[form], expected_of_form)
    return chance > LIKELY_ERROR and found.uses[word] < RARER_THAN_ITS_WORD * of_form


def _is_slip_for(word: str, other: str, terms: dict[str, int]) -> bool:
    near = len(word) > SHORTEST + 1 and OSA.distance(word, other) == 1 and not is_inflection(word, other)
    return near and terms[word] < FAR_RARER * terms[other]

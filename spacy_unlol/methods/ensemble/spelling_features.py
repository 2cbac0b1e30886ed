"""Features of a spelling, and of a spelling with one candidate, that do not depend on the message.

Names are `group: feature`. Values are stored in eighths from -16 to 16, so shares are multiplied by SHARE.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import log1p
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA, JaroWinkler, LCSseq, Levenshtein, Postfix, Prefix

from ...arrays import groups_of
from ...candidates.similarity import plain, skeleton, sound_key
from ...en.patterns import INFLECTIONS, LAUGHTER, PREFIXES, SUFFIXES
from ...resources.lexicon import Kind
from ...resources.ngrams import ngram_codes
from ...text.edit_types import american_spellings
from ...text.words import cut_repeats
from .knowledge import Facts, Knowledge
from .labels import LABEL_SETS, NEVER, Labels
from .offers import Offer, Opinion

STEPS, SHARE = 8, 4
NO_OPINION = Opinion(-24.0, -15.0, 0.0)
MAX_CACHED_FORMS = 5000


class Columns(NamedTuple):
    """Named features in 8 bits, one row for each spelling or candidate."""

    names: tuple[str, ...]
    values: np.ndarray

    @classmethod
    def of(cls, names: Sequence[str], values: Sequence | np.ndarray) -> "Columns":
        """Round plain numbers, given row by row, to the stored steps."""
        matrix = np.asarray(values, np.float32).reshape(-1, len(names)) * STEPS
        return cls(tuple(names), matrix.round().clip(-127, 127).astype(np.int8))

    @classmethod
    def of_dicts(cls, rows: Sequence[dict[str, float]]) -> "Columns":
        """The same from one or more dicts with the same names."""
        return cls.of(list(rows[0]), [[*row.values()] for row in rows])

    def beside(self, *others: "Columns") -> "Columns":
        return Columns(
            sum((other.names for other in others), self.names),
            np.concatenate([self.values, *(other.values for other in others)], axis=1),
        )


def spelling_features(offers: Sequence[Offer], knowledge: Knowledge) -> Columns:
    """One row for each offer."""
    spellings = [offer.spelling for offer in offers]
    likeness = knowledge.letters.mean_log_probabilities(spellings).tolist()
    counts = _phrase_frequencies(spellings, knowledge)
    return Columns.of_dicts([_of_spelling(*each, knowledge) for each in zip(offers, likeness, counts)])


def _of_spelling(offer: Offer, likeness: float, frequency: float, knowledge: Knowledge) -> dict[str, float]:
    word, tables = offer.spelling, knowledge.tables
    facts, stem = knowledge.facts(word), _stem(word, knowledge)
    parts = [knowledge.facts(part) for part in word.split()] if " " in word else [Facts(0)]
    return {
        "word: frequency": frequency,
        "word: unseen": not frequency,
        "word: two words": " " in word,
        "word: rarer half": min(part.frequency for part in parts),
        "word: halves unlisted": " " in word and not all(part.size <= 50 for part in parts),
        "word: length": len(word) / 2,
        "word: one letter": len(word) == 1,
        "word: two letters": len(word) == 2,
        "word: lengthened": cut_repeats(word) != word,
        "word: ends doubled": word[-1:] == word[-2:-1],
        "word: list size": facts.size / 20,
        "word: listed": facts.size < 100,
        "word: british": facts.kind == Kind.BRITISH,
        "word: name": facts.kind == Kind.NAME,
        "word: abbreviation": facts.kind == Kind.ABBREVIATION,
        "word: in further lists": facts.listed_word,
        "word: name in further lists": facts.listed_name,
        "word: has a digit": not word.isalpha() and any(map(str.isdigit, word)),
        "word: numeral": word.isdigit(),
        "word: has an apostrophe": "'" in word,
        "word: no vowel": skeleton(word) == word,
        "word: laughter": LAUGHTER.fullmatch(word) is not None,
        "word: like English": 2 * likeness,
        "word: ends like a name": word[-1] in "aiou",
        "word: stem frequency": stem.frequency,
        "word: stem listed": stem.listed,
        "case: stem title share": SHARE * stem.title_share,
        "case: title share": SHARE * facts.title_share,
        "case: upper share": SHARE * facts.upper_share,
        "tables: has entry": bool(offer.listed),
        "tables: acronym": word in tables.acronyms,
        "tables: new word": facts.new_word,
    }


def _stem(word: str, knowledge: Knowledge) -> Facts:
    """The commonest word that this one may be derived from, as `combinators` is from `combinator`."""
    stems = [word[len(prefix) :] for prefix in PREFIXES if word.startswith(prefix)]
    stems += [word[: -len(suffix)] + ending for suffix, ending in SUFFIXES if word.endswith(suffix)]
    known = (knowledge.facts(stem) for stem in stems if len(stem) > 2)
    return max(known, key=lambda facts: (facts.listed, facts.frequency), default=Facts(0))


def _phrase_frequencies(phrases: Sequence[str], knowledge: Knowledge) -> list[float]:
    """ln(1 + count) of each word, or of the rarest pair of neighbours in a phrase."""
    found = [knowledge.facts(phrase).frequency if " " not in phrase else 99.0 for phrase in phrases]
    pairs = [
        (number, knowledge.facts(first).id, knowledge.facts(second).id)
        for number, phrase in enumerate(phrases)
        if " " in phrase
        for first, second in zip(phrase.split(), phrase.split()[1:])
    ]
    if pairs:
        numbers, firsts, seconds = np.array(pairs).T
        for number, count in zip(
            numbers.tolist(), knowledge.ngrams.log_counts(ngram_codes(firsts, seconds)).tolist()
        ):
            found[number] = min(found[number], count)
    return found


def form_features(offers: Sequence[Offer], knowledge: Knowledge) -> Columns:
    """One row for each form of each offer. There must be at least one form."""
    frequencies = iter(_phrase_frequencies([form for offer in offers for form in offer.forms], knowledge))
    rows = []
    for offer in offers:
        word = cut_repeats(offer.spelling)
        written = (word, plain(word), sound_key(word), knowledge.facts(offer.spelling).frequency)
        rows += [_of_form(offer, written, form, next(frequencies), knowledge) for form in offer.forms]
    return Columns.of_dicts(rows)


@lru_cache(MAX_CACHED_FORMS)
def _plain_and_sound(form: str) -> tuple[str, str]:
    return plain(form.replace(" ", "")), sound_key(form)


def _of_form(
    offer: Offer, written: tuple[str, str, str, float], form: str, frequency: float, knowledge: Knowledge
) -> dict[str, float]:
    word, letters, sound, own_frequency = written
    form_letters, form_sound = _plain_and_sound(form)
    facts, parts = knowledge.facts(form), form.split()
    if len(parts) > 1:
        facts = min(map(knowledge.facts, parts), key=lambda part: part.frequency)
    distance, prefix = OSA.distance(word, form), Prefix.similarity(word, form)
    common, common_letters = LCSseq.similarity(word, form), LCSseq.similarity(letters, form_letters)
    slips, opinion = knowledge.slips.scores(word, form), offer.opinions.get(form, NO_OPINION)
    return {
        "strings: distance": distance,
        "strings: one edit": distance == 1,
        "strings: extra letters": len(letters) - common_letters,
        "strings: missing letters": len(form_letters) - common_letters,
        "strings: sound distance": Levenshtein.distance(sound, form_sound),
        "strings: same sound": sound == form_sound,
        "strings: similarity": 2 * SHARE * JaroWinkler.similarity(word, form),
        "strings: same start": prefix > 0,
        "strings: same end": Postfix.similarity(word, form) > 0,
        "strings: only drops": common == len(word),
        "strings: only adds": common == len(form),
        "strings: clipped": prefix == len(word),
        "strings: suffixed": prefix == len(form),
        "strings: same but for repeats": letters == form_letters,
        "strings: fewer repeats": form in offer.shorter,
        "strings: swapped": distance == 1 and sorted(word) == sorted(form),
        "strings: apostrophe": word != form and word.replace("'", "") == form.replace("'", ""),
        "strings: space": word != form and word.replace(" ", "") == form.replace(" ", "").replace("'", ""),
        "strings: final g": word + "g" == form,
        "strings: inflection": word[prefix:] in INFLECTIONS and form[prefix:] in INFLECTIONS,
        "strings: regional": distance < 3 and len(word) > 4 and form in american_spellings(word),
        "slips: typo": slips[0] / 2,
        "slips: typo in context": slips[1] / 2,
        "slips: labelled": slips[2] / 2,
        "slips: labelled in context": slips[3] / 2,
        "form: frequency": frequency,
        "form: more frequent": frequency - own_frequency,
        "form: length": len(form) / 2,
        "form: words": len(parts),
        "form: rarest word": facts.frequency,
        "form: shortest word": min(map(len, parts)) / 2,
        "form: list size": facts.size / 20,
        "form: in further lists": facts.listed_word or facts.listed_name,
        "form: british": facts.kind == Kind.BRITISH,
        "form: possessive": form.endswith("'s"),
        "case: form capitals": SHARE * (facts.title_share + facts.upper_share),
        "tables: listed": form in offer.listed,
        "tables: expansion": form == knowledge.tables.acronyms.get(word),
        "tables: form is a new word": facts.new_word,
        "tables: form is shorthand": form in knowledge.tables.shorthand,
        "unlol: known": form in offer.opinions,
        "unlol: channel": opinion.channel / 2,
        "unlol: posterior": opinion.posterior,
        "unlol: pooled": 2 * opinion.pooled,
    }


HABITAT_NAMES = ("habitat: known", "habitat: form fits", "habitat: capitals")


def habitat_features(offers: Sequence[Offer], knowledge: Knowledge, habitats: np.ndarray | None) -> Columns:
    """How well each form would do in the corpus's uses of the spelling. Only training has `habitats`."""
    groups = groups_of([len(offer.forms) for offer in offers])
    if habitats is None:
        return Columns(HABITAT_NAMES, np.zeros((len(groups), len(HABITAT_NAMES)), np.int8))
    book, network = knowledge.wordbook, knowledge.gap_network
    own = habitats[book.ids([offer.spelling for offer in offers])].astype(np.float32)
    forms = book.ids([form.split()[0] for offer in offers for form in offer.forms])
    known, capitals = own.any(axis=1)[groups], np.exp(network.cases(own)[:, 2:]).sum(axis=1)[groups]
    columns = [known, network.fits(own[groups], book.gap_rows[forms]), 2 * SHARE * capitals]
    return Columns.of(HABITAT_NAMES, np.stack(columns, axis=1) * known[:, None])


LABEL_NAMES = tuple(
    f"labels: {label_set} {name}"
    for name in ("kept", "changed", "count", "share", "shorter")
    for label_set in LABEL_SETS
)
OF_FORM_ALONE = slice(2 * len(LABEL_SETS), None)  # the columns that are 0 for a form that no label has


def label_features(offers: Sequence[Offer], labels: Labels) -> Columns:
    """One row for each form of each offer. In training, `labels` leaves out the message's own fold."""
    rows: list[float] = []
    for offer in offers:
        kept, changed = labels.totals(offer.spelling)
        totals, seen = [*map(log1p, kept), *map(log1p, changed)], labels.forms.get(offer.spelling, {})
        shorter = [labels.forms[word] for word in offer.shorter if word in labels.forms]
        for form in offer.forms:
            rows += totals
            if counts := seen.get(form):
                rows += map(log1p, counts)
                rows += [2 * SHARE * n / (a + b + 0.5) for n, a, b in zip(counts, kept, changed)]
            else:
                rows += NEVER * 2
            rows += [log1p(sum(n)) for n in zip(*(forms.get(form, NEVER) for forms in shorter))] or NEVER
    return Columns.of(LABEL_NAMES, rows)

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
from ...candidates.edits import hits_neighbouring_key
from ...candidates.similarity import plain, skeleton, sound_key
from ...en.patterns import DERIVING_SUFFIXES, INFLECTIONS, LAUGHTER, PREFIXES
from ...resources.lexicon import Kind
from ...resources.ngrams import ngram_codes
from ...text.edit_types import american_spellings
from ...text.words import cut_repeats
from .candidate_lists import CandidateList, ChannelScore
from .labels import LABEL_SETS, NO_LABELS, Labels
from .lexical import LexicalResources, WordStatistics

FEATURE_STEPS, SHARE = 8, 4
NO_CHANNEL_SCORE = ChannelScore(-24.0, -15.0, 0.0)
MAX_CACHED_FORMS = 5000


class Columns(NamedTuple):
    """Named features in 8 bits, one row for each spelling or candidate."""

    names: tuple[str, ...]
    values: np.ndarray

    @classmethod
    def of(cls, names: Sequence[str], values: Sequence | np.ndarray) -> "Columns":
        """Round plain numbers, given row by row, to the stored steps."""
        matrix = np.asarray(values, np.float32).reshape(-1, len(names)) * FEATURE_STEPS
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


def spelling_features(lists: Sequence[CandidateList], lexical: LexicalResources) -> Columns:
    """One row for each candidate list."""
    spellings = [candidates.spelling for candidates in lists]
    likeness = lexical.letters.mean_log_probabilities(spellings).tolist()
    counts = _phrase_frequencies(spellings, lexical)
    own = Columns.of_dicts([_of_spelling(*each, lexical) for each in zip(lists, likeness, counts)])
    return own.beside(*_general_frequencies("word", spellings, lexical))


def _general_frequencies(group: str, words: Sequence[str], lexical: LexicalResources) -> list[Columns]:
    return (
        [Columns.of([f"{group}: general frequency"], lexical.general.log_counts(words))]
        if lexical.general
        else []
    )


def _of_spelling(
    candidates: CandidateList, likeness: float, frequency: float, lexical: LexicalResources
) -> dict[str, float]:
    word, tables = candidates.spelling, lexical.tables
    stats, stem = lexical.stats(word), _stem(word, lexical)
    parts = [lexical.stats(part) for part in word.split()] if " " in word else [WordStatistics(0)]
    return {
        "word: frequency": frequency,
        "word: unseen": not frequency,
        "word: two words": " " in word,
        "word: rarer half": min(part.frequency for part in parts),
        "word: commoner half": max(part.frequency for part in parts),
        "word: prefix apart": word.partition(" ")[0] in PREFIXES,
        "word: halves unlisted": " " in word and not all(part.size <= 50 for part in parts),
        "word: length": len(word) / 2,
        "word: one letter": len(word) == 1,
        "word: two letters": len(word) == 2,
        "word: lengthened": cut_repeats(word) != word,
        "word: ends doubled": word[-1:] == word[-2:-1],
        "word: list size": stats.size / 20,
        "word: listed": stats.size < 100,
        "word: british": stats.kind == Kind.BRITISH,
        "word: name": stats.kind == Kind.NAME,
        "word: abbreviation": stats.kind == Kind.ABBREVIATION,
        "word: in further lists": stats.listed_word,
        "word: name in further lists": stats.listed_name,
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
        "case: title share": SHARE * stats.title_share,
        "case: upper share": SHARE * stats.upper_share,
        "tables: has entry": bool(candidates.listed),
        "tables: acronym": word in tables.acronyms,
        "tables: new word": stats.new_word,
    }


def _stem(word: str, lexical: LexicalResources) -> WordStatistics:
    """The commonest word that this one may be derived from, as `combinators` is from `combinator`."""
    stems = [word[len(prefix) :] for prefix in PREFIXES if word.startswith(prefix)]
    stems += [word[: -len(suffix)] + ending for suffix, ending in DERIVING_SUFFIXES if word.endswith(suffix)]
    known = (lexical.stats(stem) for stem in stems if len(stem) > 2)
    return max(known, key=lambda stats: (stats.listed, stats.frequency), default=WordStatistics(0))


def _phrase_frequencies(phrases: Sequence[str], lexical: LexicalResources) -> list[float]:
    """ln(1 + count) of each word, or of the rarest pair of neighbours in a phrase."""
    found = [lexical.stats(phrase).frequency if " " not in phrase else 99.0 for phrase in phrases]
    pairs = [
        (number, lexical.stats(first).id, lexical.stats(second).id)
        for number, phrase in enumerate(phrases)
        if " " in phrase
        for first, second in zip(phrase.split(), phrase.split()[1:])
    ]
    if pairs:
        numbers, firsts, seconds = np.array(pairs).T
        for number, count in zip(
            numbers.tolist(), lexical.ngrams.log_counts(ngram_codes(firsts, seconds)).tolist()
        ):
            found[number] = min(found[number], count)
    return found


def form_features(lists: Sequence[CandidateList], lexical: LexicalResources) -> Columns:
    """One row for each form of each candidate list. There must be at least one form."""
    forms = [form for candidates in lists for form in candidates.forms]
    frequencies = iter(_phrase_frequencies(forms, lexical))
    rows = []
    for candidates in lists:
        word = cut_repeats(candidates.spelling)
        written = (word, plain(word), sound_key(word), lexical.stats(candidates.spelling).frequency)
        rows += [_of_form(candidates, written, form, next(frequencies), lexical) for form in candidates.forms]
    return Columns.of_dicts(rows).beside(*_general_frequencies("form", forms, lexical))


@lru_cache(MAX_CACHED_FORMS)
def _plain_and_sound(form: str) -> tuple[str, str]:
    return plain(form.replace(" ", "")), sound_key(form)


def _of_form(
    candidates: CandidateList,
    written: tuple[str, str, str, float],
    form: str,
    frequency: float,
    lexical: LexicalResources,
) -> dict[str, float]:
    word, letters, sound, own_frequency = written
    form_letters, form_sound = _plain_and_sound(form)
    stats, parts = lexical.stats(form), form.split()
    if len(parts) > 1:
        stats = min(map(lexical.stats, parts), key=lambda part: part.frequency)
    distance, prefix = OSA.distance(word, form), Prefix.similarity(word, form)
    common, common_letters = LCSseq.similarity(word, form), LCSseq.similarity(letters, form_letters)
    edit_costs, channel_score = (
        lexical.edit_costs.scores(word, form),
        candidates.channel.get(form, NO_CHANNEL_SCORE),
    )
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
        "strings: fewer repeats": form in candidates.shorter,
        "strings: swapped": distance == 1 and sorted(word) == sorted(form),
        "strings: apostrophe": word != form and word.replace("'", "") == form.replace("'", ""),
        "strings: space": word != form and word.replace(" ", "") == form.replace(" ", "").replace("'", ""),
        "strings: first letter": distance == 1 and prefix == 0,
        "strings: neighbouring key": distance == 1 and hits_neighbouring_key(form, word, prefix),
        "strings: final g": word + "g" == form,
        "strings: inflection": word[prefix:] in INFLECTIONS and form[prefix:] in INFLECTIONS,
        "strings: regional": distance < 3 and len(word) > 4 and form in american_spellings(word),
        "slips: typo": edit_costs[0] / 2,
        "slips: typo in context": edit_costs[1] / 2,
        "slips: labelled": edit_costs[2] / 2,
        "slips: labelled in context": edit_costs[3] / 2,
        "form: frequency": frequency,
        "form: more frequent": frequency - own_frequency,
        "form: length": len(form) / 2,
        "form: words": len(parts),
        "form: rarest word": stats.frequency,
        "form: shortest word": min(map(len, parts)) / 2,
        "form: list size": stats.size / 20,
        "form: in further lists": stats.listed_word or stats.listed_name,
        "form: british": stats.kind == Kind.BRITISH,
        "form: possessive": form.endswith("'s"),
        "case: form capitals": SHARE * (stats.title_share + stats.upper_share),
        "tables: listed": form in candidates.listed,
        "tables: expansion": form == lexical.tables.acronyms.get(word),
        "tables: form is a new word": stats.new_word,
        "tables: form is shorthand": form in lexical.tables.shorthand,
        "unlol: known": form in candidates.channel,
        "unlol: channel": channel_score.channel / 2,
        "unlol: posterior": channel_score.posterior,
        "unlol: pooled": 2 * channel_score.pooled,
    }


MEAN_CONTEXT_NAMES = ("habitat: known", "habitat: form fits", "habitat: capitals")


def mean_context_features(
    lists: Sequence[CandidateList], lexical: LexicalResources, mean_contexts: np.ndarray | None
) -> Columns:
    """How well each form would do in the corpus's uses of the spelling. Only training has `mean_contexts`."""
    groups = groups_of([len(candidates.forms) for candidates in lists])
    if mean_contexts is None:
        return Columns(MEAN_CONTEXT_NAMES, np.zeros((len(groups), len(MEAN_CONTEXT_NAMES)), np.int8))
    vocab, network = lexical.vocab, lexical.cloze
    own = mean_contexts[vocab.ids([candidates.spelling for candidates in lists])].astype(np.float32)
    forms = vocab.ids([form.split()[0] for candidates in lists for form in candidates.forms])
    known, capitals = own.any(axis=1)[groups], np.exp(network.cases(own)[:, 2:]).sum(axis=1)[groups]
    columns = [known, network.fits(own[groups], vocab.cloze_rows[forms]), 2 * SHARE * capitals]
    return Columns.of(MEAN_CONTEXT_NAMES, np.stack(columns, axis=1) * known[:, None])


LABEL_NAMES = tuple(
    f"labels: {label_set} {name}"
    for name in ("kept", "changed", "count", "share", "shorter")
    for label_set in LABEL_SETS
)
OF_FORM_ALONE = slice(2 * len(LABEL_SETS), None)  # the columns that are 0 for a form that no label has


def label_features(lists: Sequence[CandidateList], labels: Labels) -> Columns:
    """One row for each form of each candidate list. In training, `labels` leaves out the message's own fold."""
    rows: list[float] = []
    for candidates in lists:
        kept, changed = labels.totals(candidates.spelling)
        totals, seen = [*map(log1p, kept), *map(log1p, changed)], labels.forms.get(candidates.spelling, {})
        shorter = [labels.forms[word] for word in candidates.shorter if word in labels.forms]
        for form in candidates.forms:
            rows += totals
            if counts := seen.get(form):
                rows += map(log1p, counts)
                rows += [2 * SHARE * n / (a + b + 0.5) for n, a, b in zip(counts, kept, changed)]
            else:
                rows += NO_LABELS * 2
            rows += [
                log1p(sum(n)) for n in zip(*(forms.get(form, NO_LABELS) for forms in shorter))
            ] or NO_LABELS
    return Columns.of(LABEL_NAMES, rows)

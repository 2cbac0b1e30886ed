"""Features of a (spelling, candidate) pair that do not depend on the message."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from rapidfuzz.distance import OSA, JaroWinkler, LCSseq, Postfix, Prefix

from ...arrays import groups_of, max_within
from ...candidates.retrieval import Spellings
from ...candidates.similarity import lengths, pairwise, skeleton
from ...en.patterns import LAUGHTER
from ...resources.lexicon import Kind, Status
from ...text.edit_types import american_spellings
from ..shared.protocol import KEPT
from .sources import ENDING_LENGTHS, LegacyCandidates, LegacyGenerator, Origin, Query

LegacyColumns = dict[str, Any]  # names are `group: feature`


def type_features(
    queries: Sequence[Query], offers: Sequence[LegacyCandidates], sources: LegacyGenerator
) -> LegacyColumns:
    """One value for each form of each offer, in order."""
    owners = groups_of([len(offer.forms) for offer in offers])
    kept = np.array([form == KEPT for offer in offers for form in offer.forms])
    forms = [form or offer.key for offer in offers for form in offer.forms]
    of_written = _written_features(queries, offers, sources)
    of_change = {**_string_features(offers, owners, forms), **_form_features(offers, owners, forms, sources)}
    unknown = Origin()
    origins = np.array([offer.origins.get(form, unknown) for offer in offers for form in offer.forms])
    return {
        "word: kept": kept,
        **{name: np.asarray(values)[owners] for name, values in of_written.items()},
        **{name: values * ~kept for name, values in of_change.items()},
        **{f"unlol: {name}": column for name, column in zip(Origin._fields, origins.T)},
        "unlol: best rival": max_within(owners, np.where(kept, unknown.posterior, origins[:, 1])),
        "vectors: best rival": max_within(owners, of_change["vectors: similarity"] * ~kept),
        **_count_features("seen", [offer.seen for offer in offers], offers, owners),
        **_count_features("seen alike", [offer.seen_alike for offer in offers], offers, owners),
        "tables: listed": np.array([form in offer.listed for offer in offers for form in offer.forms]),
        "tables: expansion": np.array(
            [form == sources.acronyms.get(o.key) for o in offers for form in o.forms]
        ),
    }


def _count_features(
    name: str, counts: list[Mapping[str, int]], offers: Sequence[LegacyCandidates], owners: np.ndarray
) -> LegacyColumns:
    own = np.array([seen.get(form, 0) for seen, offer in zip(counts, offers) for form in offer.forms])
    totals = np.array([sum(seen.values()) for seen in counts])[owners]
    stayed = np.array([seen.get(KEPT, 0) for seen in counts])[owners]
    return {
        f"labels: {name}": np.log1p(own),
        f"labels: {name} share": own / (totals + 0.5),
        f"labels: {name} kept": np.log1p(stayed),
        f"labels: {name} changed": np.log1p(totals - stayed),
    }


def _written_features(
    queries: Sequence[Query], offers: Sequence[LegacyCandidates], sources: LegacyGenerator
) -> LegacyColumns:
    lexicon = sources.resources.lexicon
    keys = [offer.key for offer in offers]
    ids = lexicon.ids(keys)
    seen = ids != lexicon.unknown
    pairs = np.array([" " in key for key in keys])
    counts = lexicon.log_counts[ids].copy()
    counts[pairs] = np.log1p(sources.resources.phrase_counts([key for key in keys if " " in key]))
    stems = [key.removesuffix("s").removesuffix("'") if key.endswith("s") else "" for key in keys]
    return {
        "word: frequency": counts,
        "word: unseen": ~seen,
        "word: two words": pairs,
        "word: length": np.minimum(lengths(keys), 14),
        "word: one letter": lengths(keys) == 1,
        "word: lengthened": [query.spelling != key for query, key in zip(queries, keys)],
        "word: often lengthened": lexicon.shares[ids, 2] * seen,
        "word: standard": lexicon.status[ids] == Status.STANDARD,
        "word: known": lexicon.status[ids] == Status.KNOWN,
        "word: list size": lexicon.sizes[ids] / 100,
        **{f"word: {kind.name.lower()}": lexicon.kinds[ids] == kind for kind in list(Kind)[2:]},
        "word: has a digit": [not key.isalpha() and any(map(str.isdigit, key)) for key in keys],
        "word: numeral": [key.isdigit() for key in keys],
        "word: has an apostrophe": ["'" in key for key in keys],
        "word: no vowel": [skeleton(key) == key for key in keys],
        "word: laughter": [bool(LAUGHTER.fullmatch(key)) for key in keys],
        "word: like English": sources.letters.mean_log_probabilities(keys),
        "word: stem frequency": lexicon.log_counts[lexicon.ids(stems)],
        **{
            f"labels: ending {n}": [sources.ending_change_rate(q.spelling, n) for q in queries]
            for n in ENDING_LENGTHS
        },
        "case: title share": lexicon.shares[ids, 0] * seen,
        "case: upper share": lexicon.shares[ids, 1] * seen,
        "tables: has entry": [bool(offer.listed) for offer in offers],
        "tables: own entry": [key in sources.shorthand for key in keys],
        "tables: acronym": [key in sources.acronyms for key in keys],
        "tables: new word": [key in sources.new_words for key in keys],
    }


def _string_features(
    offers: Sequence[LegacyCandidates], owners: np.ndarray, forms: list[str]
) -> LegacyColumns:
    written = Spellings([offer.key for offer in offers])
    keys = written.words[owners].tolist()
    numbers = {form: number for number, form in enumerate(dict.fromkeys(forms))}
    comparison = written.compare(
        owners, Spellings(list(numbers)), np.array([numbers[form] for form in forms])
    )
    common, prefix = pairwise(LCSseq.similarity, keys, forms), pairwise(Prefix.similarity, keys, forms)
    key_lengths, form_lengths = lengths(keys), lengths(forms)
    distance = pairwise(OSA.distance, keys, forms)
    pairs = list(zip(keys, forms))
    return {
        **{f"strings: {name}": np.minimum(values, 6) for name, values in comparison._asdict().items()},
        "strings: distance": np.minimum(distance, 7),
        "strings: one edit": distance == 1,
        "strings: similarity": pairwise(JaroWinkler.similarity, keys, forms),
        "strings: only drops": common == key_lengths,
        "strings: only adds": common == form_lengths,
        "strings: clipped": prefix == key_lengths,
        "strings: suffixed": prefix == form_lengths,
        "strings: same end": pairwise(Postfix.similarity, keys, forms) > 0,
        "strings: same but for repeats": comparison.extra + comparison.missing == 0,
        "strings: form length": np.minimum(form_lengths, 14),
        "strings: swapped": (distance == 1)
        & (key_lengths == form_lengths)
        & np.array([set(k) == set(f) for k, f in pairs]),
        "strings: apostrophe": np.array([key == form.replace("'", "") != form for key, form in pairs]),
        "strings: space": np.array([key.replace(" ", "") == form.replace(" ", "") for key, form in pairs]),
        "strings: final g": np.array([key + "g" == form for key, form in pairs]),
        "strings: final z": np.array(
            [key[-1:] == "z" and form in (key[:-1], key[:-1] + "s") for key, form in pairs]
        ),
        "strings: plural": np.array([key + "s" == form or key == form + "s" for key, form in pairs]),
        "strings: regional": np.array(
            [
                len(key) > 4 and d < 3 and form in american_spellings(key)
                for (key, form), d in zip(pairs, distance)
            ]
        ),
    }


def _form_features(
    offers: Sequence[LegacyCandidates], owners: np.ndarray, forms: list[str], sources: LegacyGenerator
) -> LegacyColumns:
    lexicon, vectors = sources.resources.lexicon, sources.resources.vectors
    written_ids, ids = lexicon.ids([offer.key for offer in offers])[owners], lexicon.ids(forms)
    phrases = np.array([" " in form for form in forms])
    counts = lexicon.log_counts[ids].copy()
    counts[phrases] = np.log1p(sources.resources.phrase_counts([form for form in forms if " " in form]))
    known = ids != lexicon.unknown
    comparable = known & (written_ids != lexicon.unknown) & vectors.has(ids) & vectors.has(written_ids)
    return {
        "form: frequency": counts,
        "form: phrase": phrases,
        "form: rarest part": np.array(
            [lexicon.log_counts[lexicon.ids(form.split())].min() if " " in form else 0 for form in forms]
        ),
        "form: shortest part": np.array(
            [min(map(len, form.split()), default=0) if " " in form else 0 for form in forms]
        ),
        "form: standard": lexicon.status[ids] == Status.STANDARD,
        "form: list size": lexicon.sizes[ids] / 100,
        "form: name": lexicon.kinds[ids] == Kind.NAME,
        "form: possessive": np.array([form.endswith("'s") for form in forms]),
        "tables: form is a new word": np.array([form in sources.new_words for form in forms]),
        "case: form title share": lexicon.shares[ids, 0] * known,
        "vectors: comparable": comparable,
        "vectors: similarity": vectors.cosine(written_ids, ids) * comparable,
    }

"""The channel's features f(s, t), for many pairs at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import OSA, LCSseq, Prefix

from ...candidates.edits import changes, rule_names
from ...candidates.retrieval import Retriever, Spellings
from ...candidates.similarity import contractor_similarity, lengths, pairwise
from ...en.patterns import LAUGHTER
from ...resources.lexicon import Kind
from ...resources.store import Resources
from ..shared.features import select_features
from .settings import ChannelSettings

KEPT_NUMBER = -1  # KEPT, in an array of form numbers
RELIABLE_VECTOR_COUNT = 20
RANK_BINS = (5, 10, 25, 50, 100, 250, 500, 1000)

DENSE_FEATURES = {
    "strings": (
        "change", "extra letters", "missing letters", "missing consonants", "share of letters changed",
        "sound distance", "same start", "same letters", "same but for repeats", "same but for apostrophes",
        "same consonants", "same sound", "one edit", "clipped",
        "standard frequency", "standard length", "standard is a name", "standard is possessive",
    ),
    "keep": ("keep", "keep title share", "keep upper share", "keep listed", "keep laughter", "keep length"),
}  # fmt: skip
# Training starts from an edit distance over letters and sounds. Every other weight starts at 0.
PRIOR_EDIT_COST = 2.0
PRIOR = {
    "change": -2 * PRIOR_EDIT_COST,
    "extra letters": -PRIOR_EDIT_COST,
    "missing letters": -PRIOR_EDIT_COST,
    "sound distance": -PRIOR_EDIT_COST,
    "keep": -14.0,  # a given word is about one in a million of the unknown ones
}


@dataclass
class Pairs:
    """Written words, each paired with several standard words. A row's group is its word's place in `written`."""

    written: Spellings
    groups: np.ndarray
    form_numbers: np.ndarray  # positions in lexicon.standard_words, or KEPT_NUMBER
    pooled: np.ndarray

    def take(self, rows: np.ndarray) -> "Pairs":
        """The pairs at these rows."""
        return Pairs(self.written, self.groups[rows], self.form_numbers[rows], self.pooled[rows])


def starting_weights(families: tuple[str, ...]) -> dict[str, float]:
    """The weight that each dense feature of these families has before training."""
    names = [name for family, own in DENSE_FEATURES.items() if family in families for name in own]
    return {name: PRIOR.get(name, 0.0) for name in names}


def context_evidence(pairs: Pairs, settings: ChannelSettings, resources: Resources) -> np.ndarray:
    """What a word's other occurrences say for each standard word, in the units of θ·f.

    Like the language model, it weighs on the posterior and stays out of Z(t): it does not describe how a word
    is spelled. Its weights are fixed, because the training messages are the very contexts that it pools.
    """
    if "context" not in settings.features:
        return np.zeros(len(pairs.groups))
    lexicon = resources.lexicon
    written_ids = lexicon.ids(pairs.written.words)[pairs.groups]
    cosines = resources.vectors.cosine(written_ids, lexicon.standard_ids[pairs.form_numbers])
    # Keeping a word scores 0. A correction has to be more alike than that, the more so the better the vector.
    counts = lexicon.counts[written_ids] * resources.vectors.has(written_ids)
    bar = settings.vector_bar * counts / (counts + RELIABLE_VECTOR_COUNT)
    evidence = settings.pooled_weight * pairs.pooled + settings.vector_weight * (cosines - bar)
    return evidence * ((written_ids != lexicon.unknown) & (pairs.form_numbers != KEPT_NUMBER))


def dense_features(pairs: Pairs, names: list[str], resources: Resources) -> np.ndarray:
    """The named features as a (pairs, names) matrix. An unknown name raises ModelError."""
    lexicon, standard = resources.lexicon, Retriever.load(resources).standard
    groups, form_numbers = pairs.groups, pairs.form_numbers
    written_ids, form_ids = lexicon.ids(pairs.written.words)[groups], lexicon.standard_ids[form_numbers]
    written, forms = pairs.written.words[groups].tolist(), standard.words[form_numbers].tolist()
    comparison = pairs.written.compare(groups, standard, form_numbers)
    seen = written_ids != lexicon.unknown
    plains = pairs.written.plains[groups].tolist(), standard.plains[form_numbers].tolist()
    consonants = pairs.written.skeletons[groups].tolist(), standard.skeletons[form_numbers].tolist()
    change = {
        "change": 1.0,
        "extra letters": comparison.extra,
        "missing letters": comparison.missing,
        "missing consonants": lengths(consonants[1]) - pairwise(LCSseq.similarity, *consonants),
        "share of letters changed": 4 * pairwise(OSA.normalized_distance, *plains),
        "sound distance": comparison.sound_distance,
        "same start": comparison.same_start,
        "same letters": np.array(
            [len(w) == len(f) and sorted(w) == sorted(f) for w, f in zip(written, forms)], bool
        ),
        "same but for repeats": comparison.extra + comparison.missing == 0,
        "same but for apostrophes": np.array(
            [w.replace("'", "") == f.replace("'", "") for w, f in zip(written, forms)], bool
        ),
        "same consonants": (pairs.written.skeletons[groups] == standard.skeletons[form_numbers]),
        "same sound": comparison.sound_distance == 0,
        "one edit": pairwise(OSA.distance, written, forms) == 1,
        "clipped": pairwise(Prefix.similarity, written, forms) == lengths(written),
        "standard frequency": (lexicon.log_counts[form_ids] - 7) / 3,
        "standard length": (standard.lengths[form_numbers] - 5) / 3,
        "standard is a name": lexicon.kinds[form_ids] == Kind.NAME,
        "standard is possessive": np.array([form.endswith("'s") for form in forms], bool),
    }
    keep = {
        "keep": 1.0,
        "keep title share": lexicon.shares[written_ids, 0] * seen,
        "keep upper share": lexicon.shares[written_ids, 1] * seen,
        "keep listed": lexicon.kinds[written_ids] != Kind.UNLISTED,
        "keep laughter": np.array([bool(LAUGHTER.fullmatch(w)) for w in pairs.written.words], bool)[groups],
        "keep length": (pairs.written.lengths[groups] - 5) / 3,
    }
    kept = form_numbers == KEPT_NUMBER
    features = {name: values * ~kept for name, values in change.items()}
    features |= {name: values * kept for name, values in keep.items()}
    matrix = np.zeros((len(groups), len(names)), np.float32)
    for column, values in enumerate(select_features(features, names)):
        matrix[:, column] = values
    return matrix


def rule_features(
    pairs: Pairs,
    resources: Resources,
    number: Callable[[str], int | None],
    *,
    edits: bool,
    rank_cutoffs: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The (row, rule) positions of the binary features that fire. `number` may decline a rule with None."""
    changed = np.flatnonzero(pairs.form_numbers != KEPT_NUMBER)
    written = pairs.written.words[pairs.groups[changed]].tolist()
    forms = Retriever.load(resources).standard.words[pairs.form_numbers[changed]].tolist()
    rows, rules = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    if edits:
        fired = [
            [n for change in changes(form, word) for n in map(number, rule_names(change)) if n is not None]
            for form, word in zip(forms, written)
        ]
        rows.append(np.repeat(changed, [len(numbers) for numbers in fired]))
        rules.append(np.array([n for numbers in fired for n in numbers], np.int64))
    if len(rank_cutoffs):
        similarity = contractor_similarity(written, forms)
        for size, cutoffs in zip(RANK_BINS, rank_cutoffs.T):
            if (rule := number(f"top {size}")) is not None:
                rows.append(changed[similarity >= cutoffs[pairs.form_numbers[changed]]])
                rules.append(np.full(len(rows[-1]), rule))
    return np.concatenate(rows), np.concatenate(rules)

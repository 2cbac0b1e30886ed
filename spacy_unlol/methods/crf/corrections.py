"""The six correction types, and each type's candidates."""

from functools import lru_cache
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist

from ...candidates.splits import splits
from ...resources.store import Resources

UNCHANGED = "O"
APOSTROPHE, SPACE, NEAR, FAR, ABBREVIATION = "MissingApos", "MissingWS", "1to1ED<=2", "1to1ED>=3", "1toMABB"
NEAR_DISTANCE = 2
MAX_SEARCHED_WORDS = 2000  # the commonest; with free insertions, a short word is near almost every other


def _endings(written: str) -> list[str]:
    """The word, and what its free final changes make of it: `catz` to `cats`, `betta` to `better`."""
    return [written, *(written[:-1] + new for old, new in (("z", "s"), ("a", "er")) if written.endswith(old))]


def augmented_distance(written: str, form: str) -> int:
    """Edit distance with free insertions, which is the number of written letters that the form lacks."""
    return min(len(variant) - LCSseq.similarity(variant, form) for variant in _endings(written))


def correction_type(written: str, form: str) -> str:
    """Which of the six types turns `written` into `form`. Both are in lower case."""
    if form == written:
        return UNCHANGED
    if form.replace("'", "") == written:
        return APOSTROPHE
    if " " in form:
        return SPACE if form.replace(" ", "") == written else ABBREVIATION
    return NEAR if augmented_distance(written, form) <= NEAR_DISTANCE else FAR


class Generator:
    """Candidates from the lexicon. Abbreviations come from dictionaries alone."""

    def __init__(self, resources: Resources) -> None:
        self.resources, self.lexicon = resources, resources.lexicon
        _ = resources.bigrams  # load now, before any fork
        self._standard = self.lexicon.standard_words
        self.candidates = lru_cache(1000)(self._candidates)

    def best_split_count(self, key: str) -> float:
        """The corpus count of the commonest way to split the key into standard words; 0 without one."""
        return max((self._phrase_count(form) for form in self._splits(key)), default=0.0)

    def _splits(self, key: str) -> list[str]:
        standard = self.lexicon.standard
        threes = [
            (key[:i], *rest)
            for i in range(1, len(key))
            if key[:i] in standard
            for rest in splits(key[i:], self.lexicon)
        ]
        return [" ".join(parts) for parts in [*splits(key, self.lexicon), *threes]]

    def _phrase_count(self, phrase: str) -> float:
        """The count of the phrase's rarest pair of neighbours."""
        pairs = [" ".join(pair) for pair in pairwise(phrase.split())]
        return float(self.resources.phrase_counts(pairs).min())

    def _candidates(self, key: str, kind: str) -> list[str]:
        if kind == APOSTROPHE:
            return [
                form for i in range(1, len(key)) if (form := f"{key[:i]}'{key[i:]}") in self.lexicon.standard
            ]
        if kind == SPACE:
            return sorted(self._splits(key), key=self._phrase_count, reverse=True)[:1]
        if kind == ABBREVIATION:
            return []
        variants = _endings(key)
        common = cdist(variants, self._standard, scorer=LCSseq.similarity, dtype=np.int32)
        distances = (np.array([*map(len, variants)])[:, None] - common).min(axis=0)
        near = distances <= NEAR_DISTANCE
        found = np.flatnonzero(near if kind == NEAR else ~near & (common.max(axis=0) >= 2))
        return [self._standard[i] for i in found[:MAX_SEARCHED_WORDS]]

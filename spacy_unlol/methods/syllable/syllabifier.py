"""A CRF that marks the letters which start a syllable."""

import heapq
import math
from collections.abc import Iterable

from ...en.patterns import VOWELS
from ...resources.crfsuite import CrfModel, train_crf

Syllables = tuple[str, ...]
START, INSIDE = "B", "I"


def _features(word: str) -> list[list[str]]:
    padded = f"^^^{word}$$$"
    kinds = "".join("V" if letter in VOWELS + "y" else letter if letter in "^$" else "C" for letter in padded)
    windows = ((0, 1), (-1, 0), (-1, 1), (-2, 0), (0, 2), (-2, 1), (-1, 2), (0, 3), (-3, 0), (-2, 2))
    return [
        [f"{a},{b}={padded[i + a : i + b]}" for a, b in windows]
        + [f"kinds={kinds[i - 2 : i + 3]}", f"vowels={'V' in kinds[:i]:d}{'V' in kinds[i:]:d}"]
        for i in range(3, len(word) + 3)
    ]


def train_syllabifier(examples: Iterable[Syllables]) -> bytes:
    """Train on words that are cut into syllables, and return the model's file."""
    sequences = (
        (_features("".join(syllables)), [INSIDE if i else START for s in syllables for i in range(len(s))])
        for syllables in examples
    )
    return train_crf(sequences, l1=0.3, l2=0.1, iterations=60)


class Syllabifier:
    """Cuts a word into syllables, with the model that `train_syllabifier` returned."""

    FILE = "syllabifier.crfsuite"

    def __init__(self, data: bytes) -> None:
        self._crf = CrfModel(data)

    def segmentations(self, word: str, count: int) -> list[Syllables]:
        """The likeliest `count`. CRFsuite has no n-best search, so they are ranked by the cuts' marginals."""
        if not word:
            return []
        beam: list[tuple[float, tuple[int, ...]]] = [(0.0, (0,))]
        for position, marginals in enumerate(self._crf.marginals(_features(word), range(1, len(word))), 1):
            cut = min(max(marginals.get(START, 0.0), 1e-4), 1 - 1e-4)
            options = ((math.log(cut), (position,)), (math.log(1 - cut), ()))
            beam = heapq.nlargest(count, [(score + s, cuts + c) for score, cuts in beam for s, c in options])
        return [tuple(word[a:b] for a, b in zip(cuts, (*cuts[1:], None))) for _, cuts in beam]

"""P(written | word) from learned counts of how each syllable, and each part of one, is respelled.

For one written word, a unit is a matrix: row i, column j holds the probability that the unit is written as the
letters from i to j. A product of such matrices sums over every way to cut the word into syllables.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import LCSseq
from rapidfuzz.process import cdist

from ...candidates.similarity import lengths
from ...en.sounds import Phones, consonants, is_vowel, letter_to_sound, standard_consonants
from ...text.words import CACHE_SIZE, collapse
from .units import Unit, parts_of

Counts = Mapping[str, Mapping[str, float]]  # by a unit's name, how often it was written in each way

# The prior, which decides where the counts are few. Each is a probability beside that of no change.
MISSING_LETTER, EXTRA_LETTER, REPLACED_LETTER = 0.1, 0.004, 0.002
SAME_SOUND_PRIOR, OTHER_DOUBLING, SWAPPED_LETTERS, DROPPED_SYLLABLE = 0.03, 0.05, 0.005, 0.01
PRIOR_COUNT, PRIOR_SHARE = (
    10.0,
    0.3,
)  # what a more general estimate is worth: observations, and more for each one
HABIT_WEIGHT = 100.0  # a habit is a share of all uses, where the parts describe respelled words alone

_parts_of = lru_cache(CACHE_SIZE)(parts_of)
_collapsed = lru_cache(CACHE_SIZE)(collapse)


class Transitions:
    """`counts` are of the parts' spellings. `habits` holds the shares of whole syllables' changed spellings."""

    def __init__(self, counts: Counts, habits: Counts) -> None:
        self.counts, self.habits = counts, habits
        self._totals = {name: sum(spellings.values()) for name, spellings in counts.items()}

    def smoothed(self, names: Sequence[str], pieces: Mapping[str, int], prior: np.ndarray) -> np.ndarray:
        """The probability of each piece for each named part. Like `prior`, it is (names, pieces)."""
        totals = np.array([[self._totals.get(name, 0.0)] for name in names])
        trust = PRIOR_COUNT + PRIOR_SHARE * totals
        return (_table(self.counts, names, pieces) + trust * prior) / (totals + trust)


class Respelling:
    """How each of some standard words, given as their syllables, could come to be written as `written`."""

    def __init__(self, written: str, words: Sequence[Sequence[Unit]], transitions: Transitions) -> None:
        self.written, self.words = written, words
        size = len(written) + 1
        starts, ends = np.triu_indices(size)
        spans = [written[start:end] for start, end in zip(starts.tolist(), ends.tolist())]
        pieces = {piece: number for number, piece in enumerate(dict.fromkeys(spans))}
        columns = [pieces[piece] for piece in spans]
        first_spans = np.unique(columns, return_index=True)[1]

        def as_matrices(table: np.ndarray) -> np.ndarray:
            matrices = np.zeros((len(table), size, size))
            matrices[:, starts, ends] = table[:, columns]
            return matrices

        self._syllable_rows = _numbered([syllable for word in words for syllable in word])
        syllables = list(self._syllable_rows)
        self._part_rows = _numbered([part for syllable in syllables for part in _parts_of(syllable)])
        self._parts = as_matrices(_part_table(list(self._part_rows), pieces, transitions))
        rows = np.array([[self._part_rows[part] for part in _parts_of(syllable)] for syllable in syllables])
        by_parts = reduce(np.matmul, self._parts[rows.T])[:, starts[first_spans], ends[first_spans]]
        _add_matches(by_parts, [s.letters for s in syllables], pieces, _swaps, SWAPPED_LETTERS)
        by_parts[:, pieces[""]] += DROPPED_SYLLABLE
        habits = _table(transitions.habits, [syllable.name for syllable in syllables], pieces)
        self._syllables = as_matrices(by_parts + HABIT_WEIGHT * habits)

    def log_probabilities(self) -> np.ndarray:
        """ln P(written | word) for each word."""
        reached = np.zeros((len(self.words), 1, len(self.written) + 1))
        reached[:, 0, 0] = 1
        for place in range(max(map(len, self.words))):
            going = [number for number, word in enumerate(self.words) if len(word) > place]
            reached[going] @= self._syllables[[self._syllable_rows[self.words[n][place]] for n in going]]
        return np.log(reached[:, 0, -1] + 1e-300)

    def alignment(self, number: int) -> Iterator[tuple[Unit, str]]:
        """What each syllable of one word, and each of its parts, most likely became."""
        word = self.words[number]
        matrices = self._syllables[[self._syllable_rows[syllable] for syllable in word]]
        for syllable, (start, end) in zip(word, pairwise(_best_cuts(matrices, 0, len(self.written)))):
            yield syllable, self.written[start:end]
            if start < end:  # a dropped syllable says nothing about its parts
                parts = _parts_of(syllable)
                cuts = _best_cuts(self._parts[[self._part_rows[part] for part in parts]], start, end)
                yield from zip(parts, (self.written[a:b] for a, b in pairwise(cuts)))


def _numbered(units: Sequence[Unit]) -> dict[Unit, int]:
    return {unit: number for number, unit in enumerate(dict.fromkeys(units))}


def _table(counts: Counts, names: Sequence[str], pieces: Mapping[str, int]) -> np.ndarray:
    table = np.zeros((len(names), len(pieces)))
    for row, name in enumerate(names):
        if spellings := counts.get(name):
            for piece in spellings.keys() & pieces.keys():
                table[row, pieces[piece]] = spellings[piece]
    return table


def _part_table(parts: Sequence[Unit], pieces: Mapping[str, int], transitions: Transitions) -> np.ndarray:
    """P(piece | part), as (parts, pieces)."""
    letters = [part.letters for part in parts]
    common = cdist(letters, list(pieces), scorer=LCSseq.similarity, dtype=np.float64)
    missing, extra = lengths(letters)[:, None] - common, lengths(list(pieces)) - common
    replaced = np.minimum(missing, extra)
    prior = MISSING_LETTER ** (missing - replaced) * EXTRA_LETTER ** (extra - replaced)
    prior *= REPLACED_LETTER**replaced
    _add_matches(
        prior, [_collapsed(own) for own in letters], pieces, lambda p: [_collapsed(p)], OTHER_DOUBLING
    )
    _add_matches(prior, [_sound_of_part(part) for part in parts], pieces, _sounds_of_piece, SAME_SOUND_PRIOR)
    general = transitions.smoothed([part.general_name for part in parts], pieces, np.minimum(prior, 1))
    return transitions.smoothed([part.name for part in parts], pieces, general)


def _add_matches(
    table: np.ndarray,
    keys: Sequence[object],
    pieces: Mapping[str, int],
    keys_of_piece: Callable[[str], Sequence[object]],
    probability: float,
) -> None:
    """Add `probability` wherever a row's key is one of a piece's."""
    columns = defaultdict(list)
    for piece, column in pieces.items():
        for key in keys_of_piece(piece):
            columns[key].append(column)
    for row, key in enumerate(keys):
        for column in columns.get(key, ()):
            table[row, column] += probability


@lru_cache(CACHE_SIZE)
def _sound_of_part(part: Unit) -> Phones:
    return part.phones if part.role == "nucleus" else consonants(part.phones)


@lru_cache(CACHE_SIZE)
def _sounds_of_piece(piece: str) -> list[Phones]:
    """Its own sound, or for consonants all that the paper's rules let them stand for."""
    phones = letter_to_sound(piece)
    return [phones] if any(map(is_vowel, phones)) else sorted(standard_consonants(phones))


def _swaps(piece: str) -> list[str]:
    return [piece[:i] + piece[i + 1] + piece[i] + piece[i + 2 :] for i in range(len(piece) - 1)]


def _best_cuts(matrices: np.ndarray, start: int, end: int) -> list[int]:
    """The likeliest bounds of units that together spell the letters from `start` to `end`."""
    best, pointers = matrices[0][start], []
    for matrix in matrices[1:]:
        paths = best[:, None] * matrix
        pointers.append(paths.argmax(axis=0))
        best = paths.max(axis=0)
    cuts = [end]
    for pointer in reversed(pointers):
        cuts.append(int(pointer[cuts[-1]]))
    return [start, *reversed(cuts)]

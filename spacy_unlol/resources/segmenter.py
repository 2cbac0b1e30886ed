"""The model behind `split_hashtags`: word counts find a few readings of a run of letters, and a network picks one."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import group_starts, groups_of, log_softmax_within, max_within
from .archive import pack_strings, unpack_strings
from .layers import Layers
from .mapped import Buffer, pack_mapped, unpack_mapped
from .ngrams import Ngrams, ngram_codes
from .spelling_odds import SpellingOdds

RANKED_READINGS = 10
SEARCH_MARGIN = 14.0  # how far behind the best reading another may be, in nats
LONGEST_PIECE = 24
UNSEEN_WORD_COST, CROSSED_JOINT_COST, UNMARKED_CUT_COST = 5.0, 4.0, 2.0  # in nats, for the search alone
USES_STEPS = 4  # for each nat of a saved count
# The columns of `words`, all as ln(1 + count) or a level. See training/finishing/segmenter_training.py.
PIECE_COLUMNS = (
    "uses",
    "as a name",
    "with inner capitals",
    "in hashtags",
    "as a hashtag",
    "word list",
    "name lists",
)
COMMON_LEVEL = 10  # in the column of the word list: SCOWL's size 50
# `aB`, and the `P` of `HTMLParser`.
_CASE_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_NUMBER_IN_RUN = re.compile(r"\d+(?:(?:st|nd|rd|th|s|ST|ND|RD|TH)(?![a-z]))?")
_NUMBER_WORD = re.compile(r"\d+(?:st|nd|rd|th|s)?").fullmatch

Cuts = tuple[int, ...]  # where a reading's pieces start, and where the last one ends


class Segmentation(NamedTuple):
    """One way to cut a run of letters and digits."""

    cuts: Cuts
    probability: float


def segment_token(word: str) -> str:
    """What the model counts a word in lower case as: without apostrophes, and a number by its shape."""
    return re.sub(r"\d", "0", word) if word[0].isdigit() and _NUMBER_WORD(word) else word.replace("'", "")


class Segmenter:
    """`tokens[id]` has the column `id` of `words`. Without a network's arrays it gives only `features`."""

    FILE = "segmenter.arrays"

    def __init__(self, tokens: Sequence[str], arrays: dict[str, np.ndarray]) -> None:
        self.arrays, self._ids = arrays, dict(zip(tokens, range(len(tokens))))
        self._words = np.vstack(
            [arrays["words"].T, np.zeros(len(PIECE_COLUMNS), np.uint8)]
        )  # the last is unseen
        self._pairs, self._letters = Ngrams(arrays["pairs"]), SpellingOdds(arrays["letters"].tobytes())
        self._uses = arrays["words"][0].tobytes()
        self._log_total = math.log(np.expm1(arrays["words"][0] / USES_STEPS).sum() + 1)
        self._layers = Layers(
            (arrays[f"W{i}"], arrays[f"b{i}"]) for i in range(sum(n[0] == "W" for n in arrays))
        )

    def read(self, runs: Sequence[str]) -> list[list[Segmentation]]:
        """For each run of ASCII letters and digits, its readings, the likeliest first."""
        candidates = [self.candidates(run) for run in runs]
        groups = groups_of([len(own) for own in candidates])
        scores = self._layers(self.features(runs, candidates))[:, 0]
        chances = iter(np.exp(log_softmax_within(groups, scores)).tolist())
        readings = ([Segmentation(cuts, next(chances)) for cuts in own] for own in candidates)
        return [sorted(own, key=lambda reading: -reading.probability) for own in readings]

    def is_listed(self, word: str) -> bool:
        """Whether the word list has this word, which is in lower case, among its commoner words and names."""
        return bool(self._words[self._ids.get(word, -1), PIECE_COLUMNS.index("word list")] >= COMMON_LEVEL)

    def candidates(self, run: str) -> list[Cuts]:
        """The best readings by single words' counts, the one that capitals and digits mark, and the whole run."""
        lower, size, marked = run.lower(), len(run), marked_cuts(run)
        joints, has_digits = {joint.start() for joint in _CASE_JOINT.finditer(run)}, not run.isalpha()
        ids, uses, log_total = self._ids, self._uses, self._log_total
        best: list[list[tuple[float, Cuts]]] = [[(0.0, (0,))], *([] for _ in run)]
        for start in range(size):
            if not best[start] or (start and lower[start - 1 : start + 1].isdigit()):
                continue
            paths = _best_paths(best[start])
            cost = UNMARKED_CUT_COST if start and joints and start not in marked else 0.0
            spellings = self._letters.of_prefixes(lower[start : start + LONGEST_PIECE])
            for end, spelling in enumerate(spellings, start + 1):
                piece = lower[start:end]
                mixed = has_digits and not piece.isalpha()
                if end - 1 > start and end - 1 in joints:
                    cost += CROSSED_JOINT_COST
                known = ids.get(segment_token(piece) if mixed else piece)
                if known is not None:
                    score = max(uses[known] / USES_STEPS - log_total, spelling - UNSEEN_WORD_COST) - cost
                elif mixed:  # digits stand apart, but for those of a known word
                    score = -log_total if piece.isdigit() else -math.inf
                else:
                    score = spelling - UNSEEN_WORD_COST - cost
                if not best[end] or paths[0][0] + score > best[end][0][0] - SEARCH_MARGIN:
                    best[end] += [
                        (so_far + score, (*cuts, end)) for so_far, cuts in paths if score > -math.inf
                    ]
        found = [cuts for _, cuts in _best_paths(best[size])] if best[size] else []
        whole = [(0, size)] if not has_digits or lower in ids else []
        return list(dict.fromkeys([*found, marked, *whole]))

    def features(self, runs: Sequence[str], candidates: Sequence[Sequence[Cuts]]) -> np.ndarray:
        """A row for each reading of each run, in order."""
        unseen, pieces, of_readings = len(self._ids), [], []
        for run, own in zip(runs, candidates):
            lower, joints = run.lower(), {joint.start() for joint in _CASE_JOINT.finditer(run)}
            described: dict[tuple[int, int], tuple[float, ...]] = {}
            for cuts in own:
                for start, end in pairwise(cuts):
                    if (start, end) not in described:
                        piece = lower[start:end]
                        described[start, end] = (
                            self._ids.get(segment_token(piece), unseen),
                            end - start,
                            self._letters.of_prefixes(piece)[-1],
                            any(start < joint < end for joint in joints),
                            not piece.isalpha() and not _NUMBER_WORD(piece),
                            piece.isdigit(),
                        )
                    pieces.append(described[start, end])
                unmarked = len(set(cuts) - set(marked_cuts(run))) if joints else 0
                shape = (bool(joints), run.isupper(), run.istitle(), len(run) / 10)
                of_readings.append((len(cuts) - 1, unmarked, len(joints.intersection(cuts)), *shape))
        readings = np.array(of_readings, float)
        summed = self._piece_features(np.array(pieces, float), groups_of(readings[:, 0].astype(int)))
        groups = groups_of([len(own) for own in candidates])
        # The first two sums are log probabilities, which only mean something beside the run's other readings.
        behind = [np.maximum(summed[:, i] - max_within(groups, summed[:, i]), -30) / 5 for i in (0, 1)]
        return np.column_stack([*behind, summed[:, 2:], readings, readings[:, 0] == 1]).astype(np.float32)

    def _piece_features(self, pieces: np.ndarray, readings: np.ndarray) -> np.ndarray:
        """From what `features` noted of each piece, and each piece's reading, to a row for each reading.

        The divisors bring each feature to about the size of 1.
        """
        ids, length, spelling, crossed, with_digits, number = pieces[:, 0].astype(np.int32), *pieces.T[1:]
        uses, name, mixed, in_tags, as_tag, listed, name_lists = self._words[ids].T / USES_STEPS
        starts, unseen = group_starts(readings), ids == len(self._ids)
        first = np.zeros(len(ids), bool)
        first[starts] = True
        alone = np.logaddexp(np.where(unseen, -99, uses - self._log_total), spelling - UNSEEN_WORD_COST)
        alone = np.where(number > 0, np.maximum(alone, -self._log_total), alone)
        pair = self._pairs.log_counts(ngram_codes(np.roll(ids, 1), ids)) * ~(
            first | unseen | np.roll(unseen, 1)
        )
        after = np.minimum(np.expm1(pair) / np.exp(np.roll(uses, 1)), 1)
        in_context = np.where(first, alone, np.log(0.7 * after + 0.3 * np.exp(alone)))
        is_letters, unlisted, unpaired = number == 0, listed == 0, ~first & (pair == 0)
        summed = {
            "log probability alone": alone,
            "log probability after the piece before": in_context,
            "unseen": unseen,
            "unseen letters": unseen * length / 5,
            "unseen spelling": unseen * spelling / 15,
            "pair's uses": pair / 5,
            "unseen pair": unpaired,
            "unseen pair of common words": unpaired
            * np.maximum(uses + np.roll(uses, 1) - self._log_total, 0)
            / 2,
            **{f"{size} letters": (length == size) & is_letters for size in (1, 2, 3)},
            "short and unlisted": (length <= 3) * unlisted,
            "short and rare": (length <= 3) * np.maximum(8 - uses, 0) / 4,
            "unlisted": unlisted,
            "listed": listed / 4,
            "in the name lists": name_lists,
            "uses as a name": name / 5,
            "uses in hashtags": in_tags / 5,
            "letters and digits": with_digits,
            "uses with digits": with_digits * uses / 5,
            "number": number,
            "crosses a capital": crossed,
            "crosses one, and often has inner capitals": crossed * mixed / 3,
            "crosses one, and is unseen": crossed * unseen,
            "crosses one, and is listed": crossed * listed / 4,
        }
        # A reading is no better than its weakest piece, and its first and last pieces may be mere affixes.
        least = [uses / 5, listed / 2, length / 5, np.where(first, 10, pair) / 5, in_tags / 3, as_tag / 3]
        least += [name - uses, spelling / length, name_lists]
        edges = np.column_stack([uses / 5, length / 5, listed / 2, name - uses])
        return np.hstack(
            [
                np.add.reduceat(np.column_stack([*summed.values()]), starts),
                np.minimum.reduceat(np.column_stack(least), starts),
                edges[starts],
                edges[np.append(starts[1:], len(ids)) - 1],
            ]
        )

    def to_bytes(self) -> bytes:
        """The model's file."""
        return pack_mapped({}, {**self.arrays, "tokens": pack_strings(self._ids)})

    def with_network(self, layers: dict[str, np.ndarray]) -> "Segmenter":
        """The same counts with the arrays `W0`, `b0` and so on of a network that ranks the readings."""
        return Segmenter(list(self._ids), {**self.arrays, **layers})

    @classmethod
    def from_bytes(cls, data: Buffer) -> "Segmenter":
        """Read what `to_bytes` wrote."""
        arrays = unpack_mapped(data)[1]
        return cls(unpack_strings(arrays.pop("tokens")), arrays)


def _best_paths(paths: list[tuple[float, Cuts]]) -> list[tuple[float, Cuts]]:
    paths.sort(reverse=True)
    return [path for path in paths[:RANKED_READINGS] if path[0] > paths[0][0] - SEARCH_MARGIN]


def marked_cuts(run: str) -> Cuts:
    """The reading that the writer's capitals and digits mark."""
    numbers = [number.span() for number in _NUMBER_IN_RUN.finditer(run)]
    joints = (joint.start() for joint in _CASE_JOINT.finditer(run))
    return tuple(sorted({0, len(run), *joints, *(edge for span in numbers for edge in span)}))

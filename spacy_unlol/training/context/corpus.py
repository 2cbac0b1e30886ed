"""A corpus as one array of tokens, from which every part of the context model is counted or trained."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ...resources.cloze_model import REACH
from ...resources.ngrams import Ngrams, ngram_codes
from ...text.parts import split_parts
from ...text.protect import prose_lines
from ...text.tokens import token_of
from ...text.words import BEGIN, CLASSES, Shape, shape_of

MIN_PAIR_COUNT, MIN_TRIPLE_COUNT = 2, 3
MAX_NGRAMS = 6_500_000  # 15 MB; a larger corpus loses its rarest triples


@dataclass(eq=False)
class Corpus:
    """`tokens[numbers[i]]` is the i-th token and `shapes[i]` its case. `<s>` stands between messages."""

    tokens: list[str]
    classes: list[str | None]  # for each token that is no word, what it counts as when it is rare
    numbers: np.ndarray
    shapes: np.ndarray
    source_ends: list[int]  # the position after each source's last token

    @classmethod
    def read(cls, *sources: Iterable[str]) -> "Corpus":
        """Each source is a stream of messages."""
        written: defaultdict[tuple[str, str], int] = defaultdict(itertools.count().__next__)
        boundary = [written["", BEGIN]] * REACH
        stream = array("i", boundary)
        ends = []
        for messages in sources:
            for _, line in (line for message in messages for line in prose_lines(message)):
                words, keys, _ = split_parts(line)
                if words:
                    stream.extend(map(written.__getitem__, zip(words, keys)))
                    stream.extend(boundary)
            ends.append(len(stream))
        tokens = [token_of(word, key) for word, key in written]
        classes: dict[str, str | None] = {}
        for token, (_, key) in zip(tokens, written):
            classes[token] = classes.get(token, key) if key in CLASSES else None
        index = {token: number for number, token in enumerate(classes)}
        numbers = np.array([index[token] for token in tokens], np.int32)
        shapes = np.array(
            [Shape.NONE if key in CLASSES else shape_of(word) for word, key in written], np.uint8
        )
        positions = np.frombuffer(stream, np.int32)
        return cls(list(classes), list(classes.values()), numbers[positions], shapes[positions], ends)

    def counts(self) -> np.ndarray:
        return np.bincount(self.numbers, minlength=len(self.tokens))

    def counts_elsewhere(self) -> np.ndarray:
        """Each token's count without the source that has it most."""
        parts = np.split(self.numbers, self.source_ends[:-1])
        return self.counts() - reduce(np.maximum, (np.bincount(p, minlength=len(self.tokens)) for p in parts))

    def case_shares(self) -> np.ndarray:
        """For each token, its shares of Title Case and of capitals where it follows a word in lower case."""
        telling = np.flatnonzero(self.shapes[:-1] == Shape.LOWER) + 1
        numbers, shapes, size = self.numbers[telling], self.shapes[telling], len(self.tokens)
        kinds = ((Shape.TITLE, Shape.MIXED), (Shape.UPPER, Shape.LONE_CAPITAL))
        counts = [np.bincount(numbers[np.isin(shapes, kind)], minlength=size) for kind in kinds]
        return np.stack(counts, axis=1) / (np.bincount(numbers, minlength=size) + 0.5)[:, None]


def count_ngrams(ids: np.ndarray, boundary: int, unknown: int) -> Ngrams:
    """The pairs and triples of a stream of vocabulary ids. None holds the unknown word or spans two messages."""
    known, inside = ids != unknown, ids != boundary
    usable = known[:-1] & known[1:] & (inside[:-1] | inside[1:])
    pairs, pair_counts = _frequent(ngram_codes(ids[:-1], ids[1:])[usable], MIN_PAIR_COUNT)
    usable = usable[:-1] & usable[1:] & inside[1:-1]
    triples, counts = _frequent(ngram_codes(ids[:-2], ids[1:-1], ids[2:])[usable], MIN_TRIPLE_COUNT)
    best = np.argsort(-counts, kind="stable")[: max(MAX_NGRAMS - len(pairs), len(pairs))]
    return Ngrams.build(np.append(pairs, triples[best]), np.append(pair_counts, counts[best]))


def _frequent(codes: np.ndarray, least: int) -> tuple[np.ndarray, np.ndarray]:
    distinct, counts = np.unique(codes, return_counts=True)
    return distinct[counts >= least], counts[counts >= least]

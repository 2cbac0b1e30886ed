"""A corpus as shards of word ids on disk, so that each count takes one bounded pass over arrays."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ..errors import UnlolError
from ..text.words import BEGIN, CLASSES, END, Shape, is_lengthened, keys_of, shape_of, split_words
from .lexicon import Lexicon, Usage

SHARD_TOKENS = 2_000_000


class Shards:
    """Iterates over arrays of lexicon ids, in which `<s>` and `</s>` enclose each message."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __iter__(self) -> Iterator[np.ndarray]:
        files = sorted(self.folder.glob("*.npy"))
        if not files:
            raise UnlolError(f"{self.folder} holds no shards of a corpus. Run `unlol lexicon` first.")
        return (np.load(file, allow_pickle=False) for file in files)

    def write(
        self, messages: Iterable[str], shard_tokens: int = SHARD_TOKENS
    ) -> tuple[list[str], dict[str, Usage]]:
        """Store messages under provisional ids. Returns each id's key, for `renumber`, and the keys' usage."""
        self.folder.mkdir(parents=True)
        forms: defaultdict[str, int] = defaultdict(itertools.count(2).__next__)
        pending = array("i")
        names = (self.folder / f"{number:06}.npy" for number in itertools.count())
        for message in messages:
            pending.extend([0, *map(forms.__getitem__, split_words(message)), 1])
            if len(pending) >= shard_tokens:
                np.save(next(names), pending)
                pending = array("i")
        if not forms:
            raise UnlolError("The corpus holds no messages. Check its path and column.")
        if pending:
            np.save(next(names), pending)
        keys = [BEGIN, END, *keys_of(list(forms))]
        return keys, self._usage(["", "", *forms], keys)

    def renumber(self, keys: list[str], lexicon: Lexicon) -> None:
        """Replace the provisional ids by the lexicon's, given the keys that `write` returned."""
        final_ids = lexicon.ids(keys).astype(np.int32)
        for file in self.folder.glob("*.npy"):
            np.save(file, final_ids[np.load(file)])

    def _usage(self, forms: list[str], keys: list[str]) -> dict[str, Usage]:
        shapes = np.array(
            [Shape.NONE if key in CLASSES else shape_of(form) for form, key in zip(forms, keys)]
        )
        lengthened = np.array([key not in CLASSES and is_lengthened(form) for form, key in zip(forms, keys)])
        tokens, after_lower = np.zeros(len(forms)), np.zeros(len(forms))
        for shard in self:
            tokens += np.bincount(shard, minlength=len(forms))
            after_lower += np.bincount(shard[1:][shapes[shard[:-1]] == Shape.LOWER], minlength=len(forms))
        index = {key: i for i, key in enumerate(dict.fromkeys(keys))}
        groups = np.array([index[key] for key in keys])
        counts, informative = np.bincount(groups, tokens), np.bincount(groups, after_lower) + 0.5
        title = np.bincount(groups, after_lower * np.isin(shapes, (Shape.TITLE, Shape.MIXED))) / informative
        upper = np.bincount(groups, after_lower * (shapes == Shape.UPPER)) / informative
        long = np.bincount(groups, tokens * lengthened) / counts
        return dict(zip(index, map(Usage, counts.astype(int).tolist(), title, upper, long)))


def message_numbers(shard: np.ndarray, lexicon: Lexicon) -> np.ndarray:
    """For each token, which of the shard's messages it is in."""
    return np.cumsum(shard == lexicon.index[BEGIN]) - 1

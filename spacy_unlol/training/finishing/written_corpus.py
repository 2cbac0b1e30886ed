"""A corpus as one array of words in the case in which they were written."""

import itertools
from array import array
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...text.parts import split_parts
from ...text.protect import prose_lines

LINE_BREAK = 0  # the number of the empty word, which stands before and after every line


@dataclass(eq=False)
class WrittenCorpus:
    """`words[numbers[i]]` is the i-th word. `weights` says for each line how many times it is trained on."""

    words: list[str]
    numbers: np.ndarray
    weights: np.ndarray

    @classmethod
    def read(cls, sources: Iterable[tuple[Iterable[str], int]], held_out: Container[str]) -> "WrittenCorpus":
        """From each source's messages and weight. A repeated line counts once, and one in `held_out` never."""
        seen = set()

        def lines() -> Iterator[tuple[list[str], int]]:
            for messages, weight in sources:
                for line in (line.strip() for message in messages for _, line in prose_lines(message)):
                    if line and line not in seen and line not in held_out:
                        seen.add(line)
                        yield split_parts(line).words, weight

        return cls.of(lines())

    @classmethod
    def of(cls, lines: Iterable[tuple[list[str], int]]) -> "WrittenCorpus":
        """From each line's words and weight."""
        index: defaultdict[str, int] = defaultdict(itertools.count().__next__)
        stream, weights = array("i", [index[""]]), array("B")
        for words, weight in lines:
            stream.extend(map(index.__getitem__, words))
            stream.append(LINE_BREAK)
            weights.append(weight)
        return cls(list(index), np.frombuffer(stream, np.int32), np.frombuffer(weights, np.uint8))

    def line_numbers(self) -> np.ndarray:
        """The line of each position. A break belongs to the line after it, and the last one to the last line."""
        lines = np.cumsum(self.numbers == LINE_BREAK, dtype=np.int32) - 1
        lines[-1] -= 1
        return lines

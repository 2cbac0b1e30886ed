"""From a message's words to the encoder's subwords, in windows that it can read at once."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from tokenizers import Tokenizer

from ...io.lines import without_surrogates
from ...text.words import CACHE_SIZE, MAX_WORD_LENGTH

MOST_SUBWORDS = 6  # of one word; the rest of a link or of a row of emoji tells nothing
WINDOW_SUBWORDS, OVERLAP_SUBWORDS = 96, 16  # the second is the least context on each side of a word
LEAST_SHOUTED_WORDS = 3


class Window(NamedTuple):
    """A stretch of one message, and the words in it that it is read for."""

    ids: list[int]  # with the encoder's opening and closing marks
    first: int  # the index of its first word in the message
    bounds: list[int]  # where each word's subwords begin in `ids`, and where the last one's end
    own: range  # indices in the message; every word is one window's own

    def subword_range(self, index: int, width: int = 1) -> tuple[int, int]:
        """Where the words from `index` on begin and end in `ids`."""
        return self.bounds[index - self.first], self.bounds[index + width - self.first]


class Subwords:
    """Each word is cut alone, so no offsets are needed. A word that looks like `<mask>` stays text."""

    def __init__(self, tokenizer_json: str) -> None:
        tokenizer = self._tokenizer = Tokenizer.from_str(tokenizer_json)
        tokenizer.no_padding()
        tokenizer.no_truncation()
        tokenizer.encode_special_tokens = True
        self._opening, self._closing = tokenizer.encode("").ids
        self.mask = tokenizer.token_to_id("<mask>") or tokenizer.token_to_id("[MASK]") or self._closing
        self._cached = lru_cache(CACHE_SIZE)(self._encode)

    def of(self, word: str, is_attached: bool = False) -> tuple[int, ...]:
        """At least one id. `is_attached` means that no space comes before the word."""
        return self._cached(" " * (not is_attached) + word[:MAX_WORD_LENGTH])

    def _encode(self, text: str) -> tuple[int, ...]:
        ids = self._tokenizer.encode(without_surrogates(text), add_special_tokens=False).ids
        return tuple(ids[:MOST_SUBWORDS]) or (self.mask,)

    def windows(self, words: Sequence[str], attached: Sequence[int] = ()) -> Iterator[Window]:
        """One window for most messages, and overlapping ones for a long one."""
        joined = set(attached)
        pieces = [self.of(word, i in joined) for i, word in enumerate(words)]
        starts, own_start = [0, *accumulate(map(len, pieces))], 0
        while own_start < len(words):
            first = last = own_start
            while first and starts[own_start] - starts[first] < OVERLAP_SUBWORDS:
                first -= 1
            while last < len(words) and starts[last + 1] - starts[first] <= WINDOW_SUBWORDS:
                last += 1
            own_end = last
            while last < len(words) and starts[last] - starts[own_end] < OVERLAP_SUBWORDS:
                own_end -= 1
            ids = [self._opening, *(i for piece in pieces[first:last] for i in piece), self._closing]
            bounds = [start - starts[first] + 1 for start in starts[first : last + 1]]
            yield Window(ids, first, bounds, range(own_start, own_end))
            own_start = own_end


def unshouted(words: list[str]) -> list[str]:
    """A message in capitals is put in lower case, since the encoder would cut its words into crumbs."""
    shouted = sum(len(word) > 1 and word.isupper() for word in words)
    if shouted >= max(LEAST_SHOUTED_WORDS, 2 * sum(map(str.islower, words))):
        return [word.lower() for word in words]
    return words

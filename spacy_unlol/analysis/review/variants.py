"""Finding the words and pairs of a corpus that look like other spellings of commoner ones."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from rapidfuzz.distance import OSA

from ...candidates.own import is_inflection
from ...candidates.similarity import deletions, skeleton, sound_key
from ...en.tables import regional_spellings
from ...resources.lexicon import UNLISTED_SIZE, Kind, Lexicon
from ...text.words import collapse

SHORTEST_VARIANT, LONG_VARIANT = 4, 6  # only a long word may differ in sound, or in two places
FAMILIAR_SIZE = 35  # a dictionary word of this list size or below is hardly ever meant as another
SLIP_RATIO = 5  # a word that sounds different must be this many times as common
# A word that the model's corpus has at all often is a word of its own, unless its rival is this much more usual here.
OWN_WORD_COUNT, FIELD_RATIO = 20, 10
GRAMMAR_WORD_SHARE = 5e-4  # of the model's corpus


class VariantFinder:
    """`uses` counts the corpus's words and pairs, in lower case. `total` is its number of words."""

    def __init__(self, uses: Mapping[str, int], total: int, lexicon: Lexicon) -> None:
        self._uses, self._total, self._lexicon = uses, total, lexicon
        self._regional = regional_spellings("american") | regional_spellings("british")

    def suggestions(self, written: Iterable[str]) -> dict[str, str]:
        """For those that look like a variant, the commonest spelling that they lead to."""
        best: dict[str, str] = {}
        for word, other in self._near_pairs(written):
            is_better = self._uses[other] > self._uses[best.get(word, word)]
            if is_better and self._is_variant(word, other):
                best[word] = other
        for word, other in best.items():
            while other in best:  # each step leads to a commoner one, so this ends
                other = best[other]
            best[word] = other
        return best

    def _near_pairs(self, written: Iterable[str]) -> Iterator[tuple[str, str]]:
        """Each written string with those that share a key with it, which spares comparing all with all."""
        index = defaultdict(list)
        for word in written:
            if " " not in word or _letters(word) in self._uses or word.replace(" ", "-") in self._uses:
                for key in _variant_keys(word):
                    index[key].append(word)
            if self._regional.get(word) in self._uses:
                yield word, self._regional[word]
        for other in self._uses:
            near = dict.fromkeys(word for key in _variant_keys(other) for word in index.get(key, ()))
            yield from ((word, other) for word in near)

    def _is_variant(self, word: str, other: str) -> bool:
        if self._regional.get(word) == other:
            return True
        if _letters(word) == _letters(other):
            return self._is_spacing_variant(word, other)
        if not (word.isalpha() and other.isalpha()) or _is_derived(word, other):
            return False
        distance, sounds_alike = OSA.distance(word, other), sound_key(word) == sound_key(other)
        if self._size(word) <= FAMILIAR_SIZE and self._kind(word) != Kind.NAME:
            is_doubled = len(word) >= LONG_VARIANT and collapse(word) == collapse(other)
            return is_doubled and self._is_typical(other)  # `deserts`, on a menu
        if self._size(word) < UNLISTED_SIZE or self._count(word) >= OWN_WORD_COUNT:
            return distance == 1 and sounds_alike and self._is_typical(other)
        # Most short strings lie next to some everyday word, and the model would have seen a slip of that.
        if len(word) < LONG_VARIANT and self._size(other) <= FAMILIAR_SIZE and not self._is_typical(other):
            return False
        if sorted(word) == sorted(other):
            return distance <= 1 + (len(word) >= LONG_VARIANT)
        if sounds_alike:
            return distance == 1 or (distance == 2 and len(word) >= LONG_VARIANT and self._is_typical(other))
        is_far_rarer = self._uses[other] >= SLIP_RATIO * self._uses[word]
        return distance == 1 and is_far_rarer and len(word) >= LONG_VARIANT

    def _is_spacing_variant(self, word: str, other: str) -> bool:
        """`corona virus` is one, but `a long` and `along` are two things."""
        joined = _letters(word)
        if joined not in (word, other) or " " not in word + other:
            return not joined.isdigit()
        parts = (word if " " in word else other).split()
        has_grammar_word = max(map(self._count, parts)) > GRAMMAR_WORD_SHARE * self._lexicon.total
        if self._size(joined) < UNLISTED_SIZE or word != joined:
            return not has_grammar_word and min(map(len, parts)) > 1 and not joined.isdigit()
        return len(joined) > SHORTEST_VARIANT and not joined.isdigit()

    def _is_typical(self, word: str) -> bool:
        """Whether a word is far more usual in this corpus than in the model's."""
        expected = self._total * (self._count(word) + 1) / self._lexicon.total
        return self._uses[word] >= FIELD_RATIO * expected

    def _id(self, word: str) -> int | None:
        return self._lexicon.index.get(word)

    def _count(self, word: str) -> int:
        return 0 if (number := self._id(word)) is None else self._lexicon.counts.item(number)

    def _size(self, word: str) -> int:
        return UNLISTED_SIZE if (number := self._id(word)) is None else self._lexicon.sizes.item(number)

    def _kind(self, word: str) -> int:
        return Kind.UNLISTED if (number := self._id(word)) is None else self._lexicon.kinds.item(number)


def _letters(phrase: str) -> str:
    return phrase.replace(" ", "").replace("-", "")


def _is_derived(word: str, other: str) -> bool:
    """Whether both are one stem with different endings, as `tased` and `tases` are, or `cheese` and `cheesy`."""
    short, long = sorted((word, other), key=len)
    if is_inflection(word, other) or long in (short + "y", short + "i"):
        return True
    return word[:-1] == other[:-1] and any({word[-1], other[-1]} <= {*ends} for ends in ("dsr", "ey"))


def _variant_keys(phrase: str) -> set[str]:
    """Strings that two spellings share if they differ in spaces, in one letter, in their order or in their vowels."""
    keys = {" " + _letters(phrase)}
    if phrase.isalpha() and len(phrase) >= SHORTEST_VARIANT:
        keys |= {phrase, *deletions(phrase), "+" + "".join(sorted(phrase)), "~" + collapse(skeleton(phrase))}
    return keys

"""Finding the user's own words, or a field's terms, that a written word may be a typo of."""

from collections.abc import Mapping, Sequence

from rapidfuzz.distance import OSA

from ..text.words import cut_repeats
from .near import NearIndex, Reach

SHORTEST_OWN_WORD, TWO_EDITS_FROM_LENGTH, MOST_OWN_FORMS = 4, 7, 3
GRAMMATICAL_ENDINGS = ("s", "es", "'s", "d", "ed", "ing", "er", "ers")


def is_inflection(word: str, other: str) -> bool:
    """Whether one is the other with a plural's or a verb's ending, and so no typo of it."""
    short, long = sorted((word, other), key=len)
    stems = (short, short.removesuffix("e"))
    return any(long == stem + ending for stem in stems for ending in GRAMMATICAL_ENDINGS)


class OwnIndex:
    """`priors` names the words and favours the frequent ones. Only words of letters are ever offered."""

    def __init__(self, priors: Mapping[str, float]) -> None:
        offered = (
            word for word in priors if len(word) >= SHORTEST_OWN_WORD and word.replace("'", "").isalpha()
        )
        self._near = NearIndex.build({word: priors[word] for word in offered})

    def find(self, written: Sequence[str]) -> list[list[str]]:
        """For each written word, the own words that are one edit away, or two for a long one."""
        words = [*map(cut_repeats, written)]
        return [
            [form for form in dict.fromkeys(forms) if _is_typo(word, form)]
            for word, forms in zip(words, self._near.find(words, Reach(MOST_OWN_FORMS)))
        ]


def _is_typo(word: str, form: str) -> bool:
    limit = 1 + (len(form) >= TWO_EDITS_FROM_LENGTH)
    extended = len(word) > len(form) and is_inflection(word, form)
    return len(word) >= SHORTEST_OWN_WORD and 0 < OSA.distance(word, form) <= limit and not extended

"""Candidates that mend spaces: a word cut into several, and two words joined or cut elsewhere."""

import math
import re
import string
from collections.abc import Iterable, Sequence

from ...en.patterns import BESIDE_SPACE_BAR
from .lexical import LexicalResources

LONGEST_PART, TWO_WORD_CUTS = 14, 2
LEAST_MEAN_PART, MISTYPED_SPACE_COST = 2.5, 3.0

_TRIPLES = re.compile(r"(.)\1\1").finditer


def respaced(first: str, second: str, lexical: LexicalResources) -> list[str]:
    """The listed word that the two make together, and the common pairs that have the space one letter away."""
    whole, forms = first + second, []
    if whole in lexical.vocab.index or whole in lexical.run_on_parts:
        joins = (whole, lexical.run_on_parts.get(whole, (whole,))[0])
        forms = [form for form in joins if lexical.stats(form).listed]
    if lexical.search.moves_spaces:
        common = lexical.common_words
        for cut in (len(first) - 1, len(first) + 1):
            if whole[:cut] in common and whole[cut:] in common:
                forms.append(f"{whole[:cut]} {whole[cut:]}")
    return forms


def may_respace(words: Sequence[str], lefts: Iterable[int], lexical: LexicalResources) -> list[bool]:
    """For each position, whether its word and the next have a form in `respaced`. Most pairs fail a cheaper test."""
    index, parts, common = lexical.vocab.index, lexical.run_on_parts, lexical.common_words
    found = []
    for i in lefts:
        first, second = words[i].lower(), words[i + 1].lower()
        whole = first + second
        likely = (
            whole in index or whole in parts or first[-1] + second in common or first + second[0] in common
        )
        found.append(likely and bool(respaced(first, second, lexical)))
    return found


def quantity_readings(word: str, lexical: LexicalResources) -> list[str]:
    """`2hours` as `2 hours`."""
    unit = word.lstrip(string.digits)
    return [f"{word.removesuffix(unit)} {unit}"] if unit != word and unit in lexical.common_words else []


def cuts_in_triples(word: str, lexical: LexicalResources) -> list[str]:
    """`willlet` as `will let`: its three letters in a row are no lengthening."""
    cuts = ((word[: run.end() - 1], word[run.end() - 1 :]) for run in _TRIPLES(word))
    return [" ".join(cut) for cut in cuts if len(cut[1]) > 1 and lexical.common_words.issuperset(cut)]


def run_on_readings(word: str, lexical: LexicalResources) -> list[str]:
    """The likeliest cuts into two words, also at a key hit for the space bar, and the likeliest into any number."""
    parts, size = lexical.run_on_parts, len(word)
    cuts = []
    for i in range(1, size):
        if first := parts.get(word[:i]):
            if second := parts.get(word[i:]):
                cuts.append((first[1] + second[1], f"{first[0]} {second[0]}"))
            if word[i] in BESIDE_SPACE_BAR and size - i > 2 and (second := parts.get(word[i + 1 :])):
                cuts.append((first[1] + second[1] - MISTYPED_SPACE_COST, f"{first[0]} {second[0]}"))
    readings = [reading for _, reading in sorted(cuts, reverse=True)[:TWO_WORD_CUTS]]
    if (reading := _likeliest_cut(word, lexical)) and reading.count(" ") < size / LEAST_MEAN_PART:
        readings.append(reading)
    return readings


def _likeliest_cut(word: str, lexical: LexicalResources) -> str:
    parts, total = lexical.run_on_parts, math.log(lexical.vocab.total)
    best: dict[int, tuple[float, str]] = {0: (0.0, "")}  # the best reading of each beginning
    for start in range(len(word)):
        if start in best:
            score, reading = best[start]
            for end in range(start + 1, min(start + LONGEST_PART, len(word) - (start == 0)) + 1):
                if part := parts.get(word[start:end]):
                    longer = (score + part[1] - total, f"{reading} {part[0]}")
                    best[end] = max(longer, best.get(end, longer))
    return best.get(len(word), best[0])[1].lstrip()

"""How likely each change of letters is, from pairs of a written word and its standard form."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from .edits import changes

MIN_RULE_COUNT = 3
UNSEEN, UNSEEN_PER_LETTER, UNSEEN_CONTEXT = -8.0, -1.0, -1.0
LONGEST_STRETCH = 4
_NO_RULES: list[list[float | None]] = [[None, None]] * 3


def _letter_edits(form: str, written: str) -> list[tuple[str, str, str, str]]:
    """`changes`, with two swapped letters as one change however they were aligned."""
    found = changes(form, written)
    if len(found) == 2 and len(form) == len(written):
        at = next(i for i, letter in enumerate(form) if letter != written[i])
        if form[at : at + 2] == written[at : at + 2][::-1] and form[at + 2 :] == written[at + 2 :]:
            padded = f"^{form}$"
            return [(padded[at], form[at : at + 2], written[at : at + 2], padded[at + 3])]
    return found


def _rules(before: str, old: str, new: str, after: str) -> tuple[str, str, str]:
    """A change alone, with the letter before it, and with the letter after it."""
    return f"{old}>{new}", f"{before}{old}>{before}{new}", f"{old}{after}>{new}{after}"


def _stretches(form: str) -> Iterator[str]:
    padded = f"^{form}$"
    return (padded[i : i + n] for n in range(LONGEST_STRETCH + 2) for i in range(len(padded) - n + 1))


@dataclass(eq=False)
class EditCosts:
    """For each rule, ln P(rule | its letters are in the form) in each of two sets of pairs, or None."""

    rules: dict[str, list[float | None]]

    @classmethod
    def learn(cls, pair_sets: Sequence[Iterable[tuple[str, str]]]) -> "EditCosts":
        """From two sets of (written, form) pairs. A pair counts once, so that frequent words do not rule."""
        rules: dict[str, list[float | None]] = {}
        for number, pairs in enumerate(map(set, pair_sets)):
            chances = Counter(stretch for _, form in pairs for stretch in _stretches(form))
            used = Counter(
                r
                for written, form in pairs
                for change in _letter_edits(form, written)
                for r in _rules(*change)
            )
            for rule, count in used.items():
                if count >= MIN_RULE_COUNT and (chance := chances[rule.partition(">")[0]]):
                    # Less one, since the pair that is scored in training is among those counted.
                    rules.setdefault(rule, [None, None])[number] = round(
                        math.log((count - 1) / (chance + 5)), 1
                    )
        return cls(dict(sorted(rules.items())))

    def scores(self, written: str, form: str) -> list[float]:
        """For each set: the changes' log probability alone, and then in the context of their letters."""
        totals, rules = [0.0, 0.0, 0.0, 0.0], self.rules
        for before, old, new, after in _letter_edits(form, written):
            alone, left, right = map(rules.get, _rules(before, old, new, after), _NO_RULES)
            for n in (0, 1):
                own = alone[n] or UNSEEN + UNSEEN_PER_LETTER * (len(old) + len(new))
                elsewhere = own + UNSEEN_CONTEXT
                totals[2 * n] += own
                totals[2 * n + 1] += ((left[n] or elsewhere) + (right[n] or elsewhere)) / 2
        return totals

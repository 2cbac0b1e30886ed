"""Character rules from the Levenshtein alignment of a standard word and its written form."""

from functools import lru_cache

from rapidfuzz.distance import Levenshtein

from ..en.patterns import KEYBOARD_ROWS, VOWELS

Change = tuple[str, str, str, str]  # the letter before, what is replaced, by what, the letter after

_KEY_POSITIONS = {key: (x + y / 3, y) for y, row in enumerate(KEYBOARD_ROWS) for x, key in enumerate(row)}
KEYBOARD_NEIGHBOURS = {
    key: "".join(
        other for other, (u, v) in _KEY_POSITIONS.items() if 0 < abs(x - u) <= 1.01 and abs(y - v) <= 1
    )
    for key, (x, y) in _KEY_POSITIONS.items()
}


def changes(standard: str, written: str) -> list[Change]:
    """The stretches that differ. `^` and `$` stand for the word's edges."""
    padded = f"^{standard}$"
    found = []
    start = written_start = 0
    for end, written_end, size in Levenshtein.editops(standard, written).as_matching_blocks():
        if end > start or written_end > written_start:
            found.append(
                (padded[start], standard[start:end], written[written_start:written_end], padded[end + 1])
            )
        start, written_start = end + size, written_end + size
    return found


@lru_cache(100_000)
def rule_names(change: Change) -> tuple[str, ...]:
    """Names for one change, from the specific (`th>d` at the start) to the general (a consonant lost)."""
    before, old, new, after = change
    edge = "^" if before == "^" else "$" if after == "$" else "-"
    if not old and set(new) <= {before, after}:
        return (f"repeat {edge}", f"repeat {new[0]}")
    if not new and old in (before, after):
        return ("undouble",)
    names = [f"{_classes(old)}>{_classes(new)} {edge}"]
    if len(old) <= 3 and len(new) <= 3:
        names += [f"{old}>{new} {edge}", f"{before}[{old}>{new}]{edge == '$':d}", f"[{old}>{new}]{after}"]
    if len(new) == 1 and new in KEYBOARD_NEIGHBOURS.get(old, "") + ("" if old else _beside(before, after)):
        names.append("neighbouring key")
    return tuple(names)


def hits_neighbouring_key(standard: str, written: str, at: int) -> bool:
    """Whether a word that is one edit from its standard form, at this place, has a key beside the right one there."""
    if len(written) == len(standard):
        return (
            written[at] in KEYBOARD_NEIGHBOURS.get(standard[at], "")
            and written[at + 1 :] == standard[at + 1 :]
        )
    return len(written) > len(standard) and written[at] in _beside(
        standard[at - 1 : at], standard[at : at + 1]
    )


def _beside(before: str, after: str) -> str:
    return KEYBOARD_NEIGHBOURS.get(before, "") + KEYBOARD_NEIGHBOURS.get(after, "")


def _classes(letters: str) -> str:
    kinds = "".join(
        "V" if c in VOWELS else "C" if c.isalpha() else "9" if c.isdigit() else c for c in letters
    )
    return kinds if len(kinds) <= 2 else f"*{min(len(kinds), 5)}"

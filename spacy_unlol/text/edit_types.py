"""What kind of correction an edit is."""

from functools import lru_cache

from rapidfuzz.distance import OSA, LCSseq

from ..en.patterns import REGIONAL_ENDINGS
from .words import collapse, fold

OVERRIDE = "override"
ACRONYM, MISSING_APOSTROPHE = "acronym", "missing apostrophe"
REAL_WORD, CLIPPED, DECORATED = "real word", "clipped word", "decorated letters"
CAPITALS, HASHTAG, GARBLED = "capitals", "hashtag", "garbled characters"
REGIONAL = "regional spelling"
_WITHIN_ONE_WORD = (MISSING_APOSTROPHE, "dropped letters", "sound spelling", "typo")
TYPES = (
    *_WITHIN_ONE_WORD, "missing space", "extra space", "lengthening", "contraction", "digit for sound",
    REGIONAL, REAL_WORD, CLIPPED, DECORATED, ACRONYM, OVERRIDE, CAPITALS, HASHTAG, GARBLED,
)  # fmt: skip
LEAST_CLIPPED = 3  # letters that a word loses from its end


def american_spellings(word: str) -> list[str]:
    """What the usual British-to-American rules make of a word. The results need not be words."""
    return [word.replace(british, american) for british, american in REGIONAL_ENDINGS if british in word[2:]]


@lru_cache(5000)
def edit_type(written: str, form: str) -> str:
    """The first kind that fits. `form` is in lower case."""
    written = fold(written)
    bare = form.replace("'", "")
    if " " in written:
        return "extra space"
    if " " in form:
        if bare.replace(" ", "") == written.replace("'", ""):
            return "missing space"
        initials = "".join(word[0] for word in form.split())
        is_acronym = len(written) <= len(initials) + 1 and _is_subsequence(initials, written)
        return ACRONYM if is_acronym else "contraction"
    if "'" in form and bare == written.replace("'", ""):
        return MISSING_APOSTROPHE
    if len(written) > len(form) and collapse(written) == collapse(form) and _is_stretched(written, form):
        return "lengthening"
    if any(map(str.isdigit, written)):
        return "digit for sound"
    if len(written) > 4 and form in american_spellings(written):
        return REGIONAL
    letters = written.replace("/", "").strip("'")
    if _is_subsequence(letters, form):
        slip = len(form) >= 6 and len(letters) == len(form) - 1 and not form.startswith(letters)
        return "typo" if slip else "dropped letters"
    if OSA.distance(written, form) <= 1 + (len(form) >= 8) and (
        len(form) >= 6 or sorted(written) == sorted(form)
    ):
        return "typo"
    return "sound spelling"


def refined_type(written: str, form: str, real_word: bool, clipped_words: frozenset[str]) -> str:
    """`edit_type`, which then also tells clipped words, and real words that stand for others."""
    kind, word = edit_type(written, form), fold(written).strip("'")
    if kind not in _WITHIN_ONE_WORD and not (
        kind == "lengthening" and real_word and len(word) - len(form) == 1
    ):
        return kind
    stem = word.removesuffix("s") if form.endswith("s") else word
    if word in clipped_words or (
        len(stem) > 2 and form.startswith(stem) and len(form) - len(word) >= LEAST_CLIPPED
    ):
        return CLIPPED if len(form) > len(word) else kind
    return REAL_WORD if real_word else kind


def _is_subsequence(short: str, long: str) -> bool:
    return LCSseq.similarity(short, long) == len(short)


def _is_stretched(written: str, form: str) -> bool:
    """One doubled consonant inside a long word (`dissapoint`) is a slip, not emphasis."""
    return len(written) > len(form) + 1 or len(form) < 6 or written[-1] == written[-2]

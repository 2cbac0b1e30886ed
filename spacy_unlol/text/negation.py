"""Telling whether a correction would lose or add a negation."""

import re

from ..en.patterns import AUXILIARIES, NEGATING_PREFIXES, NEGATIONS

_STEMS = "|".join(sorted({*AUXILIARIES, "ca", "wo", "ai", "sha"} - {"will", "shall", "am", "may"}))
_is_negative_verb = re.compile(rf"(?:{_STEMS})(?:n'?t|'nt)(?:'?ve|a)?|cannot").fullmatch
_ends_like_negative_verb = re.compile(r"\w\w.*(?:n'?t(?:'?ve)?|[dsv]e?n)").fullmatch


def is_negative(phrase: str) -> bool:
    """Whether one of its words negates, with its apostrophe or without."""
    return "n" in phrase and any(word in NEGATIONS or _is_negative_verb(word) for word in phrase.split())


def changes_negation(written: str, form: str, is_word: bool) -> bool:
    """Both are in lower case. `is_word` says that `written` is an everyday word, and so means what it says."""
    short, long = (written, form) if len(written) < len(form) else (form, written)
    if long.endswith(short) and long.removesuffix(short) in NEGATING_PREFIXES:
        return " " not in form and len(short) > 3
    cut_short = written.endswith("n") and written[:-1] in AUXILIARIES  # `don`
    if is_negative(form):
        return is_word and not is_negative(written) and not cut_short
    if is_negative(written):
        return (written, form) != ("no", "know")  # there `no` is only a sound
    if cut_short:
        return form == written[:-1]
    first = form.partition(" ")[0].partition("'")[0]
    if first not in AUXILIARIES or is_word or " " in form:
        return False
    lacks_n = written.endswith("t") and "t" not in first and len(written) > len(first) > 2  # `didt`
    return lacks_n or _ends_like_negative_verb(written) is not None

"""Telling a Doc's own results from strays: those that `Span.as_doc` copied from outside its span.

In a joined Doc a stray may land on the same letters. The text around a word mostly shows that. In parts of a word
or two it cannot, but `token.norm_` can, since it moves with its token.
"""

from typing import NamedTuple

from spacy.tokens import Doc

from ..normalizer.results import WordResult
from ..text.words import fold

EXCERPT_MARGIN = 12  # characters on each side of the word


class Fit(NamedTuple):
    """How well a result fits the place where it lies. The greater is the better."""

    has_norm: bool  # whether its tokens have the norms that it gave them
    agreement: int  # for how many characters, with its word, the text is what it was


def fit_of(doc: Doc, text: str, record: WordResult, surroundings: tuple[str, str] | None) -> Fit | None:
    """None for a stray. `surroundings` are the text that stood before and after the word, if that is known."""
    start, end = record.start, record.end
    if start < 0 or not text.startswith(record.original, start):
        return None
    if surroundings is None:
        return None if _is_inside_word(text, record) else Fit(False, end - start)
    # Each side reads outward from the word.
    was = surroundings[0][::-1], surroundings[1]
    now = text[max(start - EXCERPT_MARGIN, 0) : start][::-1], text[end : end + EXCERPT_MARGIN]
    shared = [*map(_shared_length, was, now)]
    has_norm = _has_norm(doc, record)
    fit = Fit(bool(has_norm), end - start + sum(shared))
    if has_norm or was == now:
        return fit
    # A merge resets the norm too, so it counts against a word only if that has a new neighbour in its sentence.
    if has_norm is False and not _agrees_in_sentence(doc, text, record, shared):
        return None
    # Something new touches a word only where parts were joined without a space, and so between two tokens.
    for side, other in ((0, 1), (1, 0)):
        if shared[side] or not now[side][:1].strip():
            continue
        tokens = doc.char_span(start, end, alignment_mode="expand")
        if tokens is None or (tokens.start_char, tokens.end_char)[side] != (start, end)[side]:
            return None
        # The tokenizer cuts marks off too, as in `#u`, so there the other side has to agree.
        if not now[side][0].isalnum() and shared[other] < min(len(was[other]), EXCERPT_MARGIN // 3):
            return None
    return fit


def _is_inside_word(text: str, record: WordResult) -> bool:
    """A word that ends in a mark may touch the next, as in `w/milk`."""
    start, end, word = record.start, record.end, record.original
    edges = (word[:1], text[start - 1 : start]), (word[-1:], text[end : end + 1])
    return any(own.isalnum() and near.isascii() and near.isalpha() for own, near in edges)


def _has_norm(doc: Doc, record: WordResult) -> bool | None:
    """Whether the word's tokens have the result's norms or their earlier ones; None if they do not tell."""
    before = list(record.previous_norms)
    tokens = doc.char_span(record.start, record.end) if before else None
    if tokens is None or len(tokens) != len(before):
        return None
    norms = [token.norm_ for token in tokens]
    if len(norms) > 1:  # the tokenizer may have given them the right norms already, as in `gonna`
        return norms != before or None
    given = [fold(record.normalized.strip())]
    return norms == given if given != before and norms in (given, before) else None


def _agrees_in_sentence(doc: Doc, text: str, record: WordResult, shared: list[int]) -> bool:
    """Whether each side agrees for the whole excerpt, or else as far as the sentence goes."""
    left, right = record.start - shared[0], record.end + shared[1] + 1  # joining may have added a space
    near = doc.char_span(left, min(right + 1, len(text)), alignment_mode="expand") or ()
    edges = [0, len(text), *(token.idx for token in near if token.is_sent_start)]
    reaches = any(left <= i <= record.start for i in edges), any(record.end <= i <= right for i in edges)
    return all(reached or length == EXCERPT_MARGIN for reached, length in zip(reaches, shared))


def _shared_length(a: str, b: str) -> int:
    return next((i for i, pair in enumerate(zip(a, b)) if pair[0] != pair[1]), min(len(a), len(b)))

"""The `._.` attributes: getters over the records, so they follow a Doc through retokenizing and saving."""

from typing import Any

from spacy.tokens import Doc, Span, Token

from ..normalizer.results import WordResult, apply_edits, normalized_text
from .user_data import all_edits, records_touching


def register() -> None:
    """Add the attributes to Doc, Span and Token. It is safe to call again."""
    extensions: tuple[tuple[Any, str, Any], ...] = (
        (Doc, "normalized", doc_normalized),
        (Doc, "norm_edits", doc_edits),
        (Span, "normalized", span_normalized),
        (Token, "normalized", token_normalized),
        (Token, "norm_confidence", token_confidence),
        (Token, "norm_candidates", token_candidates),
        (Token, "norm_type", token_type),
    )
    for owner, name, getter in extensions:
        # This runs for every pipeline on the machine, and must not take a name from someone else's.
        if not owner.has_extension(name):
            owner.set_extension(name, getter=getter)


def doc_normalized(doc: Doc) -> str:
    """`doc._.normalized`: the text with every edit applied."""
    text = doc.text
    return normalized_text(text, all_edits(doc, text))


def doc_edits(doc: Doc) -> list[dict[str, Any]]:
    """`doc._.norm_edits`: one dict for each edit, in order."""
    return [edit.as_dict() for edit in all_edits(doc, doc.text)]


def span_normalized(span: Span) -> str:
    """`span._.normalized`: the span's text with the edits that lie wholly inside it."""
    start, end = span.start_char, span.end_char
    inside = (
        r for r in records_touching(span.doc, start, end) if r.type and start <= r.start and r.end <= end
    )
    return normalized_text(span.text, inside, start)


def token_normalized(token: Token) -> str:
    """`token._.normalized`: the token's standard form, or its own text."""
    return form_of(token, [record for record in _records(token) if record.type])


def form_of(token: Token, edits: list[WordResult]) -> str:
    """A token's text with its share of each edit that touches it."""
    start, end = token.idx, token.idx + len(token)
    shares = ((max(edit.start, start), min(edit.end, end), _share(token, edit)) for edit in edits)
    return apply_edits(token.text, shares, start)


def tokens_of(doc: Doc, record: WordResult) -> Span:
    """The tokens that a result touches."""
    span = doc.char_span(record.start, record.end, alignment_mode="expand")
    return doc[0:0] if span is None else span


def _share(token: Token, edit: WordResult) -> str:
    covered = tokens_of(token.doc, edit)
    if len(covered) == len(edit.pieces) > 1:
        return edit.pieces[token.i - covered.start]
    return edit.normalized if token.i == covered.start else ""


def token_confidence(token: Token) -> float:
    """`token._.norm_confidence`: the probability of the token's form; 1 if it was never in doubt."""
    return min((record.confidence for record in _deciding(token)), default=1.0)


def token_candidates(token: Token) -> list[tuple[str, float]]:
    """The candidates of the token's word. A token that holds more than a word has its one reading."""
    records = _deciding(token)
    if len(records) == 1 and records[0].start <= token.idx and token.idx + len(token) <= records[0].end:
        return [(form, probability) for form, probability in records[0].candidates]
    return [(token_normalized(token), token_confidence(token))]


def token_type(token: Token) -> str | None:
    """`token._.norm_type`: the kind of correction, or None."""
    return next((record.type for record in _deciding(token)), None)


def _records(token: Token) -> list[WordResult]:
    return records_touching(token.doc, token.idx, token.idx + len(token))


def _deciding(token: Token) -> list[WordResult]:
    records = _records(token)
    return [record for record in records if record.type] or records

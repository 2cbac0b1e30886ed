"""The `._.` attributes: getters over the records, so they follow a Doc through retokenizing and saving."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

import spacy
from spacy.tokens import Doc, Span, Token

from ..errors import UnlolError
from ..normalizer.results import WordResult, apply_edits, normalized_text
from ..text.edit_types import HASHTAG
from .tokenizing import tokenize
from .user_data import GIVEN_TEXT, all_edits, clear, results_touching, store, text_of, tokens_of


def register(*, warn: bool = False) -> None:
    """Add the attributes to Doc, Span and Token. It is safe to call again. `warn` reports names that are taken."""
    extensions: tuple[tuple[Any, str, Any, Any], ...] = (
        (Doc, "normalized", doc_normalized, set_doc_normalized),
        (Doc, "norm_edits", doc_edits, set_doc_edits),
        (Span, "normalized", span_normalized, None),
        (Token, "normalized", token_normalized, None),
        (Token, "norm_confidence", token_confidence, None),
        (Token, "norm_candidates", token_candidates, None),
        (Token, "norm_type", token_type, None),
    )
    for owner, name, getter, setter in extensions:
        # This runs for every pipeline on the machine, and must not take a name from someone else's.
        if not owner.has_extension(name):
            owner.set_extension(name, getter=getter, setter=setter)
        elif warn and getattr(owner.get_extension(name)[2], "__module__", None) != __name__:
            warnings.warn(
                f"{owner.__name__}._.{name} belongs to another plugin, so it will not give unlol_normalizer's "
                f"result. To get ours, call {owner.__name__}.remove_extension({name!r}) before adding or "
                "loading the normalizer.",
                stacklevel=2,
            )


def doc_normalized(doc: Doc) -> str:
    """`doc._.normalized`: the text with every edit applied."""
    text = text_of(doc)
    if not doc.user_data:
        return text
    written, given = doc.user_data.get(GIVEN_TEXT, (None, None))
    return given if written == text else normalized_text(text, all_edits(doc, text))


def set_doc_normalized(doc: Doc, normalized: str) -> None:
    """For `Doc.from_json`. Edits, where the Doc has or gets them, decide instead."""
    if not all_edits(doc, doc.text):
        doc.user_data[GIVEN_TEXT] = doc.text, normalized


def doc_edits(doc: Doc) -> list[dict[str, Any]]:
    """`doc._.norm_edits`: one dict for each edit, in order."""
    return [edit.as_dict() for edit in all_edits(doc, text_of(doc))]


def set_doc_edits(doc: Doc, edits: Iterable[Mapping[str, Any]]) -> None:
    """For `Doc.from_json`: replace the Doc's results by edits as `doc_edits` gave them."""
    text, records, position = doc.text, [], 0
    for edit in edits:
        record = _as_record(edit)
        if not record or record.start < position or not text.startswith(record.original, record.start):
            raise UnlolError(
                f"The edit {edit!r} does not fit the Doc. Give the list that doc._.norm_edits gave for this text."
            )
        records.append(record)
        position = record.end
    clear(doc)
    for record in records:
        store(doc, record)


def _as_record(edit: Mapping[str, Any]) -> WordResult | None:
    try:
        form, confidence = edit["normalized"], edit["confidence"]
        pieces = [piece.text for piece in tokenize(_english_tokenizer(), form)]
        candidates = [(form.strip(), confidence)]
        return WordResult(
            edit["start"], edit["original"], form, confidence, edit["type"], candidates, pieces, ()
        )
    except (KeyError, TypeError):
        return None


@cache
def _english_tokenizer() -> Callable[[str], Doc]:
    return spacy.blank("en").tokenizer


def span_normalized(span: Span) -> str:
    """`span._.normalized`: the span's text with the edits that lie wholly inside it."""
    if not len(span):
        return ""
    # After retokenizing, a span's `start_char` may not be where its tokens are, and `text` follows the tokens.
    text, start = span.text, span[0].idx
    end = start + len(text)
    inside = (
        r for r in results_touching(span.doc, start, end) if r.type and start <= r.start and r.end <= end
    )
    return normalized_text(text, inside, start)


def token_normalized(token: Token) -> str:
    """`token._.normalized`: the token's standard form, or its own text."""
    return form_of(token, [record for record in _records(token) if record.type])


def form_of(token: Token, edits: list[WordResult]) -> str:
    """A token's text with its share of each edit that touches it."""
    start, end = token.idx, token.idx + len(token)
    shares = ((max(edit.start, start), min(edit.end, end), _share(token, edit)) for edit in edits)
    return apply_edits(token.text, shares, start)


def _share(token: Token, edit: WordResult) -> str:
    covered = tokens_of(token.doc, edit)
    if edit.type == HASHTAG and len(covered) > 1:  # the `#` is a token of its own, and goes
        return edit.normalized if token.i == covered.start + 1 else ""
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
    return results_touching(token.doc, token.idx, token.idx + len(token))


def _deciding(token: Token) -> list[WordResult]:
    records = _records(token)
    return [record for record in records if record.type] or records

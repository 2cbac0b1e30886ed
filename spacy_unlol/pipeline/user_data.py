"""How results are kept in a Doc: once for each word, by character offset, as msgpack-safe values.

The keys have the form of spaCy's own extension keys, which `Doc.from_docs` and `Span.as_doc` shift.
"""

from typing import Any

from spacy.tokens import Doc

from ..normalizer.results import WordResult

RECORD = "unlol_word"
MAX_ORIGINAL_LENGTH = 400  # how far a lookup has to search back


def key_for(start: int) -> Any:
    """The `user_data` key of the word that begins at character `start`."""
    return "._.", RECORD, start, None


def is_extension_key(key: Any) -> bool:
    """Whether a `user_data` key has the form that spaCy gives extension values."""
    return isinstance(key, tuple) and len(key) == 4 and key[0] == "._."


def is_record_key(key: Any) -> bool:
    """Whether a `user_data` key holds one of the normalizer's results."""
    return is_extension_key(key) and key[1] == RECORD


def store(doc: Doc, record: WordResult) -> None:
    """Keep a result in the Doc."""
    doc.user_data[key_for(record.start)] = record[1:]


def all_records(doc: Doc, text: str) -> list[WordResult]:
    """The records that still match the Doc's text, in order."""
    data: Any = doc.user_data
    found = (WordResult(key[2], *value) for key, value in data.items() if is_record_key(key))
    return sorted(r for r in found if r.start >= 0 and text.startswith(r.original, r.start))


def all_edits(doc: Doc, text: str) -> list[WordResult]:
    """The results that change a word and still match `text`, which is the Doc's, in order."""
    return [record for record in all_records(doc, text) if record.type]


def records_touching(doc: Doc, start: int, end: int) -> list[WordResult]:
    """The records that overlap a stretch of characters and still match the text, at a cost that ignores the rest."""
    data: Any = doc.user_data
    found = []
    for position in range(start - 1, max(start - MAX_ORIGINAL_LENGTH, -1), -1) if data else ():
        if key_for(position) in data:  # records never overlap, so only the nearest can reach in
            found.append(WordResult(position, *data[key_for(position)]))
            break
    found += [WordResult(i, *data[key_for(i)]) for i in range(start, end) if key_for(i) in data]
    return [record for record in found if record.end > start and _matches(doc, record)]


def _matches(doc: Doc, record: WordResult) -> bool:
    span = doc.char_span(record.start, record.end, alignment_mode="expand")
    return (
        span is not None
        and len(span) > 0
        and span.text.startswith(record.original, record.start - span.start_char)
    )

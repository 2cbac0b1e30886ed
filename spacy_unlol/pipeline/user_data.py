"""How results are kept in a Doc: once for each word, by character offset, as msgpack-safe values.

The keys have the form of spaCy's own extension keys, which `Doc.from_docs` and `Span.as_doc` shift.
"""

from typing import Any
from weakref import WeakKeyDictionary

from spacy.tokens import Doc, Span

from ..normalizer.results import WordResult

RECORD = "unlol_word"
OWNER = "unlol_owner"  # beside a record: the component that made it, unless that is DEFAULT_OWNER
DEFAULT_OWNER = "unlol_normalizer"
GIVEN_TEXT: Any = ("._.", "unlol_text", None, None)  # a Doc's text and its normalized text, without the edits
MAX_ORIGINAL_LENGTH = 400  # how far a lookup has to search back

_TEXTS: WeakKeyDictionary[Doc, str] = WeakKeyDictionary()


def read_text(doc: Doc) -> str:
    """`doc.text`, kept for `text_of`, since spaCy joins it anew from the tokens each time."""
    text = _TEXTS[doc] = doc.text
    return text


def text_of(doc: Doc) -> str:
    """The text as the component last read it. A Doc that was empty then may have been filled since."""
    return _TEXTS.get(doc) or doc.text


def key_for(start: int) -> Any:
    """The `user_data` key of the word that begins at character `start`."""
    return "._.", RECORD, start, None


def is_extension_key(key: Any) -> bool:
    """Whether a `user_data` key has the form that spaCy gives extension values."""
    return isinstance(key, tuple) and len(key) == 4 and key[0] == "._."


def is_record_key(key: Any) -> bool:
    """Whether a `user_data` key holds one of the normalizer's results."""
    return is_extension_key(key) and key[1] == RECORD


def is_result_key(key: Any) -> bool:
    """Whether a `user_data` key holds anything that this module keeps."""
    return is_extension_key(key) and key[1] in (RECORD, OWNER, GIVEN_TEXT[1])


def store(doc: Doc, record: WordResult, owner: str = DEFAULT_OWNER) -> None:
    """Keep a result in the Doc, as that of the component `owner`."""
    doc.user_data[key_for(record.start)] = record[1:]
    if owner != DEFAULT_OWNER:
        doc.user_data[_owner_key(record.start)] = owner


def owner_of(doc: Doc, record: WordResult) -> str:
    """The name of the component that made a result."""
    return doc.user_data.get(_owner_key(record.start), DEFAULT_OWNER)


def claim(doc: Doc, record: WordResult) -> bool:
    """Make room for a result, and say whether it may be stored. An edit outranks a kept word, and else the earlier."""
    others = results_touching(doc, record.start, record.end)
    if others and (not record.type or any(other.type for other in others)):
        return False
    for other in others:
        _discard(doc, other.start)
    return True


def clear(doc: Doc, owner: str | None = None) -> None:
    """Undo the results of one component, or of all. Results that no longer match the text go too."""
    data: Any = doc.user_data
    data.pop(GIVEN_TEXT, None)
    starts = {key[2] for key in data if is_record_key(key)}
    for record in all_results(doc, doc.text) if starts else ():
        if owner not in (None, owner_of(doc, record)):
            starts.remove(record.start)
        elif len(tokens := tokens_of(doc, record)) == len(record.previous_norms):
            for token, norm in zip(tokens, record.previous_norms):
                token.norm_ = norm
    for start in starts:
        _discard(doc, start)


def _discard(doc: Doc, start: int) -> None:
    del doc.user_data[key_for(start)]
    doc.user_data.pop(_owner_key(start), None)


def _owner_key(start: int) -> Any:
    return "._.", OWNER, start, None


def tokens_of(doc: Doc, record: WordResult) -> Span:
    """The tokens that a result touches."""
    span = doc.char_span(record.start, record.end, alignment_mode="expand")
    return doc[0:0] if span is None else span


def all_results(doc: Doc, text: str) -> list[WordResult]:
    """The records that still match the Doc's text, in order."""
    data: Any = doc.user_data
    found = (WordResult(key[2], *value) for key, value in data.items() if is_record_key(key))
    return sorted(r for r in found if r.start >= 0 and text.startswith(r.original, r.start))


def all_edits(doc: Doc, text: str) -> list[WordResult]:
    """The results that change a word and still match `text`, which is the Doc's, in order."""
    return [record for record in all_results(doc, text) if record.type]


def results_touching(doc: Doc, start: int, end: int) -> list[WordResult]:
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

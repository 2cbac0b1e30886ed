"""How results are kept in a Doc: once for each word, by character offset, as msgpack-safe values.

The keys have the form of spaCy's own extension keys, which `Doc.from_docs` and `Span.as_doc` shift. `as_doc` also
copies the records that lie outside its span, and in a joined Doc those strays land on other parts. So a key
holds the text around its word: no stray can take another record's key, and `strays.py` can tell them apart.
"""

from bisect import bisect_left, insort
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from spacy.tokens import Doc, Span

from ..normalizer.results import WordResult
from .strays import EXCERPT_MARGIN, Fit, fit_of

RECORD = "unlol_word"  # a key's name is `unlol_word:CHARACTERS BEFORE THE WORD:EXCERPT`; up to release 0.2, just this
OWNER = "unlol_owner"  # beside a record: the component that made it, unless that is DEFAULT_OWNER
DEFAULT_OWNER = "unlol_normalizer"
GIVEN_TEXT: Any = ("._.", "unlol_text", None, None)  # a Doc's text and its normalized text, without the edits


class _Place(NamedTuple):
    """Where a record lies in the text, and its key."""

    start: int
    end: int
    key: Any


@dataclass
class _Places:
    """The records that fit a Doc, in order, as of the moment when `newest` was its last key."""

    data_id: int  # not the dict itself, which may hold the Doc and would keep it alive
    newest: Any
    ordered: list[_Place]


_TEXTS: WeakKeyDictionary[Doc, str] = WeakKeyDictionary()
_KNOWN_PLACES: WeakKeyDictionary[Doc, _Places] = WeakKeyDictionary()
_start_of = attrgetter("start")


def read_text(doc: Doc) -> str:
    """`doc.text`, kept for `text_of`, since spaCy joins it anew from the tokens each time."""
    text = _TEXTS[doc] = doc.text
    return text


def text_of(doc: Doc) -> str:
    """The text as it was last read. A Doc that was empty then may have been filled since."""
    return _TEXTS.get(doc) or read_text(doc)


def is_extension_key(key: Any) -> bool:
    """Whether a `user_data` key has the form that spaCy gives extension values."""
    return isinstance(key, tuple) and len(key) == 4 and key[0] == "._."


def is_record_key(key: Any) -> bool:
    """Whether a `user_data` key holds one of the normalizer's results."""
    return is_extension_key(key) and str(key[1]).partition(":")[0] == RECORD


def is_result_key(key: Any) -> bool:
    """Whether a `user_data` key holds anything that this module keeps."""
    return is_extension_key(key) and str(key[1]).partition(":")[0] in (RECORD, OWNER, GIVEN_TEXT[1])


def store(doc: Doc, record: WordResult, owner: str = DEFAULT_OWNER) -> None:
    """Keep a result in the Doc, as that of the component `owner`."""
    data: Any = doc.user_data
    start, end = record.start, record.end
    key = "._.", _name(text_of(doc), start, end), start, None
    places = _places(doc) if doc in _KNOWN_PLACES else None
    data[key] = record[1:]
    if owner != DEFAULT_OWNER:
        data[_owner_key(key)] = owner
    if places:
        insort(places.ordered, _Place(start, end, key), key=_start_of)
        places.newest = next(reversed(data))


def owner_of(doc: Doc, record: WordResult) -> str:
    """The name of the component that made a result."""
    places = _places_touching(doc, record.start, record.end)
    return doc.user_data.get(_owner_key(places[0].key), DEFAULT_OWNER) if places else DEFAULT_OWNER


def claim(doc: Doc, record: WordResult) -> bool:
    """Make room for a result, and say whether it may be stored. An edit outranks a kept word, and else the earlier."""
    others = _places_touching(doc, record.start, record.end)
    if others and (not record.type or any(_record(doc, other.key).type for other in others)):
        return False
    for other in others:
        ordered = _KNOWN_PLACES[doc].ordered
        del ordered[bisect_left(ordered, other.start, key=_start_of)]
        _discard(doc, other.key)
    return True


def clear(doc: Doc, owner: str | None = None) -> None:
    """Undo the results of one component, or of all. Results that do not fit the text go too."""
    data: Any = doc.user_data
    data.pop(GIVEN_TEXT, None)
    keys = set(filter(is_record_key, data))
    for place in _fitting(doc, doc.text) if keys else ():
        record = _record(doc, place.key)
        if owner not in (None, data.get(_owner_key(place.key), DEFAULT_OWNER)):
            keys.remove(place.key)
        elif len(tokens := tokens_of(doc, record)) == len(record.previous_norms):
            for token, norm in zip(tokens, record.previous_norms):
                token.norm_ = norm
    for key in keys:
        _discard(doc, key)
    _KNOWN_PLACES.pop(doc, None)


def _discard(doc: Doc, key: Any) -> None:
    del doc.user_data[key]
    doc.user_data.pop(_owner_key(key), None)


def _owner_key(key: Any) -> Any:
    return "._.", OWNER + key[1].removeprefix(RECORD), key[2], None


def _record(doc: Doc, key: Any) -> WordResult:
    return WordResult(key[2], *doc.user_data[key])


def tokens_of(doc: Doc, record: WordResult) -> Span:
    """The tokens that a result touches."""
    span = doc.char_span(record.start, record.end, alignment_mode="expand")
    return doc[0:0] if span is None else span


def all_results(doc: Doc, text: str) -> list[WordResult]:
    """The records that fit the Doc's text, in order."""
    return [_record(doc, place.key) for place in _fitting(doc, text)]


def all_edits(doc: Doc, text: str) -> list[WordResult]:
    """The results that change a word and fit `text`, which is the Doc's, in order."""
    return [record for record in all_results(doc, text) if record.type]


def results_touching(doc: Doc, start: int, end: int) -> list[WordResult]:
    """The records that overlap a stretch of characters and fit the text, at a cost that ignores the rest."""
    return [_record(doc, place.key) for place in _places_touching(doc, start, end)]


def _places_touching(doc: Doc, start: int, end: int) -> list[_Place]:
    ordered = _places(doc).ordered if doc.user_data else []
    first = max(bisect_left(ordered, start, key=_start_of) - 1, 0)  # only the nearest can reach in
    found = ordered[first : bisect_left(ordered, end, key=_start_of)]
    return [place for place in found if place.end > start and place.key in doc.user_data]


def _places(doc: Doc) -> _Places:
    """They are found anew only if records were added from outside, not whenever any extension is set."""
    data: Any = doc.user_data
    places = _KNOWN_PLACES.get(doc)
    if places and places.data_id == id(data):
        newer = next((key for key in reversed(data) if key == places.newest or is_record_key(key)), None)
        if newer == places.newest:
            places.newest = next(reversed(data), None)
            return places
    places = _KNOWN_PLACES[doc] = _Places(id(data), next(reversed(data), None), _fitting(doc, text_of(doc)))
    return places


def _fitting(doc: Doc, text: str) -> list[_Place]:
    """Where records overlap, the one that fits best is no stray."""
    data: Any = doc.user_data
    places = [
        _Place(key[2], key[2] + len(value[0]), key) for key, value in data.items() if is_record_key(key)
    ]
    places.sort(key=_start_of)
    if all(_is_unmoved(place, text) for place in places) and all(
        a.end <= b.start for a, b in pairwise(places)
    ):
        return places
    kept: list[tuple[_Place, Fit]] = []
    for place in places:
        if not (fit := fit_of(doc, text, _record(doc, place.key), _surroundings(place))):
            continue
        if not kept or kept[-1][0].end <= place.start:
            kept.append((place, fit))
        elif fit > kept[-1][1]:
            kept[-1] = place, fit
    return [place for place, _ in kept]


def _is_unmoved(place: _Place, text: str) -> bool:
    return place.start >= 0 and place.key[1] == _name(text, place.start, place.end)


def _name(text: str, start: int, end: int) -> str:
    before = min(start, EXCERPT_MARGIN)
    return f"{RECORD}:{before}:{text[start - before : end + EXCERPT_MARGIN]}"


def _surroundings(place: _Place) -> tuple[str, str] | None:
    """The text that stood before and after the word. Keys up to release 0.2 do not have it."""
    if place.key[1] == RECORD:
        return None
    _, width, excerpt = place.key[1].split(":", 2)
    return excerpt[: int(width)], excerpt[int(width) + place.end - place.start :]

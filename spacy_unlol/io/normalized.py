"""What `unlol normalize --edits` wrote, corrected or not, as labelled messages."""

import json
import logging
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from rapidfuzz import fuzz

from ..errors import UnlolError
from .columns import matching
from .compression import suffix_of
from .edited import Edit, Edited
from .formulas import without_formula_guard
from .lines import read_pieces, without_surrogates
from .records import ReadOptions, open_source
from .revised import edits_towards, label_form
from .values import as_json_value

EDITS_FIELD = "norm_edits"
EDIT_LAYOUT = '[{"start": 0, "end": 1, "normalized": "see"}]'
_TYPED_SUFFIXES = (".xlsx", ".xlsm", ".parquet")
_SNIFFED_LINES = 40
LEAST_LIKENESS = 40  # percent, between a text and its normalized form

_JSON_FIELD = re.compile(rf'{EDITS_FIELD}"\s*:').search
_COLUMN = re.compile(rf'(?:^|[,;\t|]) *"?([^,;\t|"]*{EDITS_FIELD})"?\s*(?:[,;\t|]|$)').search

Normalize = Callable[[list[str]], list[str]]
Fields = dict[str, Any]

logger = logging.getLogger("spacy_unlol")


class _Output(NamedTuple):
    """One message of the file. Where the user has removed one of the two fields, it is None."""

    place: str
    text: str
    normalized: str | None
    edits: tuple[Edit, ...] | None


def is_normalized_output(path: Path, encoding: str | None = None) -> bool:
    """Whether the file's first lines have the field of edits. No other labels come in a workbook or in Parquet."""
    if not path.is_file():  # a look at a pipe would use it up
        return False
    if suffix_of(path) in _TYPED_SUFFIXES:
        return True
    head = _head(path, encoding)
    if _is_json(head):
        text = "".join(head)
        return not re.search(r'"edits"\s*:', text) and bool(_JSON_FIELD(text) or '"normalized":' in text)
    return any(map(_COLUMN, head))


def read_normalized_output(
    path: Path, encoding: str | None = None, model: Normalize | None = None
) -> list[Edited]:
    """A user may have corrected the normalized text or the edits. `model` tells which: the other is its own output."""
    rows = [*_rows(path, encoding)]
    names = dict.fromkeys(name for _, fields in rows for name in fields if name.endswith(EDITS_FIELD))
    outputs = [output for name in names or [EDITS_FIELD] for output in _outputs(path, rows, name)]
    if not outputs:
        raise UnlolError(f"{path} holds no labelled messages. Check the path and --format.")
    split = [
        o for o in outputs if None not in (o.normalized, o.edits) and not _same(_applied(o), o.normalized)
    ]
    by_text = _corrected_in_text(path, split, model) if split else set()
    messages = []
    for output in outputs:
        edits = output.edits or ()
        if output.normalized is not None and (output.edits is None or output in by_text):
            edits = edits_towards(output.text, output.normalized, edits)
        # Labels know neither case nor invisible marks.
        wanted = (e for e in edits if e.form and label_form(output.text[e.start : e.end]) not in ("", e.form))
        messages.append(Edited(output.text, tuple(wanted)))
    return messages


def _corrected_in_text(path: Path, split: Sequence[_Output], model: Normalize | None) -> set[_Output]:
    """Of the messages whose two fields disagree, those in which the normalized text is the corrected one."""
    in_text: dict[_Output, bool] = {}
    for output, own in zip(split, model([output.text for output in split]) if model else ()):
        if _same(own, _applied(output)) or _same(own, output.normalized):
            in_text[output] = _same(own, _applied(output))
    # Where the model tells nothing, the user's habit in the other messages does.
    habits = set(in_text.values())
    if len(habits) != 1 and (unclear := [output for output in split if output not in in_text]):
        raise UnlolError(
            f"{unclear[0].place}: the normalized text and {EDITS_FIELD} disagree, and it is unclear which was "
            "corrected. Empty the other one, or give the --pipeline that wrote the file."
        )
    found = {output for output in split if in_text.get(output, True in habits)}
    logger.info(
        f"{path}: corrections are read from the normalized text in {len(found):,} messages, "
        f"and from {EDITS_FIELD} in {len(split) - len(found):,}."
    )
    return found


def _same(text: str, other: str | None) -> bool:
    return other is not None and label_form(text) == label_form(other)


def _applied(output: _Output) -> str:
    text = output.text
    for start, end, form, *_ in reversed(output.edits or ()):
        gap = " " * (text[end - 1] == "/" and text[end : end + 1].isalnum())  # `w/milk`
        text = text[:start] + form + gap + text[end:]
    return text


def _outputs(path: Path, rows: Sequence[tuple[str, Fields]], edits_name: str) -> Iterator[_Output]:
    """The messages of one column of text."""
    rows = [(place, {**fields, edits_name: _listed(place, fields.get(edits_name))}) for place, fields in rows]
    new_name = _normalized_name(rows, edits_name)
    text_name = _text_name(path, rows, edits_name, new_name)
    for place, fields in rows:
        text, normalized, listed = fields.get(text_name), fields.get(new_name), fields[edits_name]
        if text is None or not (text := without_surrogates(str(text))).strip():
            continue
        normalized = without_surrogates(str(normalized)) if normalized not in (None, "") else None
        # In a table, a cell that looks like a formula got an apostrophe, which the offsets do not count.
        if _fits(bare := without_formula_guard(text), listed or ()) and not (listed and _fits(text, listed)):
            text = bare
        if normalized and text == bare:
            normalized = without_formula_guard(normalized)
        if listed is None and normalized is None:
            raise UnlolError(f"{place}: it has neither a normalized text nor {edits_name}. Fill one in.")
        yield _Output(place, text, normalized, None if listed is None else _edits(place, text, listed))


def _normalized_name(rows: Sequence[tuple[str, Fields]], edits_name: str) -> str:
    """It may have been renamed or moved. It is the field most like the text that the edits fit."""
    usual = edits_name.removesuffix(EDITS_FIELD) + "normalized"
    if not rows or any(usual in fields for _, fields in rows):
        return usual
    likeness: Counter[str] = Counter()
    for fields in (fields for _, fields in rows if fields[edits_name]):
        strings = {name: value for name, value in fields.items() if isinstance(value, str)}
        texts = [v for v in strings.values() if _fits(without_formula_guard(v), fields[edits_name])]
        for name, value in strings.items():
            if texts and value not in texts:
                likeness[name] += fuzz.ratio(value, texts[0]) > LEAST_LIKENESS
    if any(fields[edits_name] for _, fields in rows):
        return max(likeness, key=likeness.__getitem__) if any(likeness.values()) else usual
    names = [*rows[0][1]]  # without any edit, only its place before the edits tells it from the text
    return usual if names.index(edits_name) < 2 else names[names.index(edits_name) - 1]


def _text_name(path: Path, rows: Sequence[tuple[str, Fields]], edits_name: str, new_name: str) -> str:
    """The field that the edits fit. `--column` may have named any."""
    votes: Counter[str] = Counter()
    for _, fields in rows:
        for name in fields.keys() - {edits_name, new_name}:
            value, listed = fields[name], fields[edits_name]
            if isinstance(value, str) and listed:
                votes[name] += _fits(value, listed) or _fits(without_formula_guard(value), listed)
            else:
                votes[name] += isinstance(value, str) and value == fields.get(new_name)
    names = [name for name in rows[0][1] if name in votes] if rows else []
    usual = [names[i] for i in matching(names, edits_name.removesuffix(EDITS_FIELD)[:-1] or None)]
    if not (usual or any(votes.values())):
        raise UnlolError(
            f"{path} has no field of messages that {edits_name} fits. Give what `unlol normalize --edits` wrote, "
            "with its text as it was."
        )
    return max([*usual, *sorted(votes)], key=votes.__getitem__)


def _listed(place: str, value: Any) -> list[Fields] | None:
    """A field of edits, which in a table is JSON in a cell. None if it is missing or has been emptied."""
    if isinstance(value, str):
        with suppress(ValueError, RecursionError):
            value = json.loads(value) if value.strip() else None
    if value is None or (isinstance(value, list) and all(map(_is_edit, value))):
        return value
    raise UnlolError(f"{place}: expected {EDITS_FIELD} like {EDIT_LAYOUT}. Mend it.")


def _is_edit(edit: Any) -> bool:
    return (
        isinstance(edit, dict)
        and type(edit.get("start")) is type(edit.get("end")) is int
        and isinstance(edit.get("normalized"), str)
    )


def _fits(text: Any, listed: Sequence[Fields]) -> bool:
    """Whether each edit lies in the text, and on its `original` if it has one."""
    return isinstance(text, str) and all(
        0 <= e["start"] < e["end"] <= len(text) and e.get("original") in (None, text[e["start"] : e["end"]])
        for e in listed
    )


def _edits(place: str, text: str, listed: Sequence[Fields]) -> tuple[Edit, ...]:
    edits = sorted(
        Edit(e["start"], e["end"], label_form(without_surrogates(e["normalized"]))) for e in listed
    )
    if not _fits(text, listed) or any(a.end > b.start for a, b in pairwise(edits)):
        raise UnlolError(
            f"{place}: an edit overlaps another, or its offsets do not lead to its `original` in the text. "
            f"Mend them, or empty {EDITS_FIELD} and correct the normalized text."
        )
    return tuple(edits)


def _head(path: Path, encoding: str | None) -> list[str]:
    pieces: Any = read_pieces(path, encoding)
    with closing(pieces):
        return [*islice((piece.text for piece in pieces if piece.text.strip()), _SNIFFED_LINES)]


def _is_json(head: list[str]) -> bool:
    return bool(re.match(r'\s*(?:\[\s*)?\{\s*"', "".join(head[:3])))


def _rows(path: Path, encoding: str | None) -> Iterator[tuple[str, Fields]]:
    """Each record's place, for messages, and its fields. A nested field has a dotted name."""
    head = [] if suffix_of(path) in _TYPED_SUFFIXES else _head(path, encoding)
    if _is_json(head):
        yield from _json_rows(path, "".join(piece.text for piece in read_pieces(path, encoding)))
        return
    column = next((match[1] for match in map(_COLUMN, head) if match), EDITS_FIELD)
    if suffix_of(path) == ".parquet":
        column = "normalized"  # the reader wants a column of strings
    source = open_source(path, ReadOptions("csv" if head else None, column, encoding))
    for record in source.good_records():
        values = record.fields if record.typed is None else map(as_json_value, record.typed)
        place = f"{source.name}, {'row' if source.layout else 'line'} {record.line}"
        yield place, dict(_flattened(dict(zip(map(str.strip, source.header), values))))


def _json_rows(path: Path, text: str) -> Iterator[tuple[str, Fields]]:
    """JSON Lines, an array, or messages inside other JSON."""
    decoder, position, line, count = json.JSONDecoder(), 0, 1, 0
    while start := re.compile(r"\S").search(text, position):
        line += text.count("\n", position, start.start())
        try:
            value, position = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            raise UnlolError(f"{path} is not valid JSON ({error}). Mend it.") from None
        for count, row in enumerate(_objects(value), count + 1):  # noqa: B020
            yield (
                f"{path}, line {line}" if row is value else f"{path}, message {count}",
                dict(_flattened(row)),
            )
        line += text.count("\n", start.start(), position)


def _objects(value: Any) -> Iterator[Fields]:
    if isinstance(value, dict) and any(name.endswith((EDITS_FIELD, "normalized")) for name in value):
        yield value
    elif isinstance(value, dict | list):
        for inner in value.values() if isinstance(value, dict) else value:
            yield from _objects(inner)


def _flattened(fields: Fields, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in fields.items():
        if isinstance(value, dict | list) and not name.endswith(EDITS_FIELD):
            inner = value if isinstance(value, dict) else {str(i): item for i, item in enumerate(value)}
            yield from _flattened(inner, f"{prefix}{name}.")
        else:
            yield prefix + name, value

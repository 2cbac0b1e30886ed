"""Finding the column or JSON field that holds the text."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import UnlolError

TEXT_COLUMNS = ("text", "message", "tweet", "full_text", "body", "comment", "review", "content")


class AbsentField(UnlolError):
    """No column or field has the name that was asked for."""


def matching(names: Sequence[str], wanted: str | None) -> list[int]:
    """The indices of the names that are `wanted`, or for None a usual name for text, in any case."""
    accepted = [wanted.strip().casefold()] if wanted else TEXT_COLUMNS
    return [i for i, name in enumerate(names) if name.strip().casefold() in accepted]


def find_column(names: Sequence[str], wanted: str | None, flag: str = "--column") -> int:
    """The index of `wanted`, or of the one usual name for text. An exact match beats one in another case."""
    exact = [i for i, name in enumerate(names) if name == (wanted or "text")]
    found = exact or matching(names, wanted or "text") or matching(names, wanted)
    if len(found) == 1:
        return found[0]
    if not wanted and len(names) == 1:
        return 0
    problem = "several columns could be" if found else "no column is"
    listing = ", ".join(repr(name[:40]) for name in names[:20]) or "none"
    subject = repr(wanted) if wanted else "the text"
    kind = UnlolError if found else AbsentField
    raise kind(f"{problem} {subject} among {listing}. Give one unique name with {flag}.")


def column_names(header: Sequence[str]) -> list[str]:
    """A header's names for a format that needs them to differ. Several unnamed columns are numbered."""
    names = [name.strip() for name in header]
    return [name or f"column_{i}" for i, name in enumerate(names, 1)] if names.count("") > 1 else names


def split_path(names: Sequence[str], wanted: str | None, flag: str = "--column") -> tuple[int, str]:
    """The column in which a dotted name starts, and the rest of the name. A name may itself hold dots."""
    parts = wanted.split(".") if wanted else []
    for end in range(len(parts), 0, -1):
        if matching(names, start := ".".join(parts[:end])):
            return find_column(names, start, flag), ".".join(parts[end:])
    return find_column(names, wanted, flag), ""


def find_field(row: Mapping[Any, Any], wanted: str | None, flag: str = "--column") -> Any:
    """The value that a name such as `text`, `data.text` or `items.0.text` leads to. A null on the way gives None."""
    names = list(map(str, row))
    try:
        index, rest = split_path(names, wanted or (None if matching(names, None) else "text"), flag)
    except AbsentField as error:
        lists = (
            name
            for name, value in row.items()
            if isinstance(value, list) and value and isinstance(value[0], dict)
        )
        hint = next((f" For the list {name!r}, write {name}.{wanted or 'text'}." for name in lists), "")
        raise AbsentField(f"{error}{hint}") from None
    return inner_field([*row.values()][index], rest, wanted or names[index], flag)


def inner_field(value: Any, rest: str, name: str, flag: str = "--column") -> Any:
    """Follow the `rest` of the dotted `name` from a value."""
    while rest and value is not None:
        if not isinstance(value, Mapping | list):
            raise UnlolError(
                f"{name!r} leads to a plain value before {rest!r}. Give another name with {flag}."
            )
        is_map = isinstance(value, Mapping) or (value and isinstance(value[0], tuple))  # Parquet's are pairs
        fields = dict(value) if is_map else dict(enumerate(value))
        index, rest = split_path(list(map(str, fields)), rest, flag)
        value = [*fields.values()][index]
    if isinstance(value, Mapping | list | bytes):
        raise UnlolError(
            f"{name!r} does not hold text. Name a field with {flag}; a nested one as in data.text."
        )
    return value

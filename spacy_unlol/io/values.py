"""Typed values, from Parquet or a workbook, as text formats hold them."""

import base64
import json
import math
from collections.abc import Mapping
from typing import Any

from .lines import SURROGATE


def to_json(value: Any) -> str:
    """One line of JSON that UTF-8 can hold: only lone surrogates are written as escapes."""
    return SURROGATE.sub(lambda match: f"\\u{ord(match[0]):04x}", json.dumps(value, ensure_ascii=False))


def as_cell(value: Any) -> str:
    """A value as the text of a table's cell."""
    value = value if isinstance(value, str) else as_json_value(value)
    return value if isinstance(value, str) else "" if value is None else to_json(value)


def as_json_value(value: Any) -> Any:
    """A value as one that JSON can hold."""
    if isinstance(value, Mapping):
        return {name: as_json_value(inner) for name, inner in value.items()}
    if isinstance(value, list | tuple):
        return [as_json_value(inner) for inner in value]
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value if isinstance(value, str | int | float | None) else str(value)

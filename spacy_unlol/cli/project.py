"""Lets `spacy project run` take any path as a variable of our project.yml. The `spacy` command imports this.

weasel pastes variables into JSON unescaped, and fails on a backslash, `$` or `"` before any step has started.
So it gets stand-ins for such values, and they are swapped back in its result. Other projects are left alone.
"""

import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from typing import Any

AWKWARD = re.compile(r'[\\$"]')
REFERENCE = re.compile(r"\$\{(?:vars|env)[.:]")
STAND_IN = re.compile(r"<unlol value (\d+)>")


def _with_literal_variables(substitute: Callable[..., dict[str, Any]]) -> Callable[..., dict[str, Any]]:
    @wraps(substitute)
    def substitute_literally(
        config: dict[str, Any], overrides: Mapping[str, Any] | None = None, *args: Any, **kwargs: Any
    ) -> dict[str, Any]:
        overrides = overrides or {}
        if "python -m spacy_unlol " not in str(config.get("commands")):
            return substitute(config, overrides, *args, **kwargs)
        values: list[str] = []
        config = {**config, "vars": _with_stand_ins(config.get("vars", {}), values)}
        return _restored(substitute(config, _with_stand_ins(overrides, values), *args, **kwargs), values)

    return substitute_literally


def _with_stand_ins(variables: Mapping[str, Any], values: list[str]) -> dict[str, Any]:
    """The variables, with the awkward ones moved to `values`."""
    safe = dict(variables)
    for name, value in variables.items():
        if isinstance(value, str) and AWKWARD.search(value) and not REFERENCE.search(value):
            safe[name] = f"<unlol value {len(values)}>"
            values.append(value)
    return safe


def _restored(part: Any, values: list[str]) -> Any:
    if isinstance(part, dict):
        return {
            key: _restored(inner, [*map(_inside_quotes, values)] if key == "script" else values)
            for key, inner in part.items()
        }
    if isinstance(part, list):
        return [_restored(inner, values) for inner in part]
    return STAND_IN.sub(lambda match: values[int(match[1])], part) if isinstance(part, str) else part


def _inside_quotes(value: str) -> str:
    """A value as it must stand between a script's double quotes."""
    from weasel.util import commands

    if not commands.is_windows:
        return re.sub(r'([\\"])', r"\\\1", value)
    if '"' in value:
        sys.exit(f"On Windows a variable cannot hold a double quote: {value}. Give it without one.")
    return value


with suppress(ImportError, AttributeError):  # a change in weasel must not break the `spacy` command
    from weasel.util import config as _weasel

    _weasel.substitute_project_variables = _with_literal_variables(_weasel.substitute_project_variables)

"""Lets `spacy project run` take any path as a variable of our project.yml. The `spacy` command imports this.

weasel pastes variables into JSON unescaped, and fails on a backslash, `$` or `"` before any step has started.
So it gets stand-ins for such values, and they are swapped back in its result. A variable is left alone unless
every script that uses it is one of ours, which quote their command.
"""

import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import wraps
from typing import Any

AWKWARD = re.compile(r'[\\$"]')
REFERENCE = re.compile(r"\$\{(?:vars|env)[.:]")
OUR_SCRIPT = 'python -m spacy_unlol "'
STAND_IN = re.compile(r"<unlol value (\d+)>")


def _with_literal_variables(substitute: Callable[..., dict[str, Any]]) -> Callable[..., dict[str, Any]]:
    @wraps(substitute)
    def substitute_literally(
        config: dict[str, Any], overrides: Mapping[str, Any] | None = None, *args: Any, **kwargs: Any
    ) -> dict[str, Any]:
        overrides = overrides or {}
        if not (names := _our_variables(config)):
            return substitute(config, overrides, *args, **kwargs)
        values: list[str] = []
        config = {**config, "vars": _with_stand_ins(config.get("vars", {}), names, values)}
        return _restored(
            substitute(config, _with_stand_ins(overrides, names, values), *args, **kwargs), values
        )

    return substitute_literally


def _our_variables(config: Mapping[str, Any]) -> set[str]:
    ours: set[str] = set()
    others: set[str] = set()
    for command in config.get("commands") or ():
        for script in map(str, command.get("script") or ()):
            (ours if script.startswith(OUR_SCRIPT) else others).update(
                re.findall(r"\$\{vars[.:](\w+)", script)
            )
    return ours - others


def _with_stand_ins(variables: Mapping[str, Any], names: set[str], values: list[str]) -> dict[str, Any]:
    """The variables, with the awkward ones among `names` moved to `values`."""
    safe = dict(variables)
    for name, value in variables.items():
        ours = str(name).removeprefix("vars.") in names
        if ours and isinstance(value, str) and AWKWARD.search(value) and not REFERENCE.search(value):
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

"""Building a method's settings from a config section."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from ...errors import UnlolError, check_setting

T = TypeVar("T", bound="MethodSettings")


@dataclass(frozen=True)
class MethodSettings:
    @classmethod
    def from_dict(cls: type[T], values: Mapping[str, Any]) -> T:
        defaults = {field.name: field.default for field in fields(cls)}
        if unknown := sorted(set(values) - set(defaults)):
            raise UnlolError(f"Unknown setting {unknown[0]!r}. The settings are: {', '.join(defaults)}.")
        values = {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}
        for name, value in values.items():
            kind = type(defaults[name])
            valid = defaults[name] is None or isinstance(value, (int, float) if kind is float else kind)
            check_setting(name, value, valid, f"a value like {defaults[name]!r}")
        return cls(**values)

    def require(self, name: str, valid: bool, wanted: str) -> None:
        check_setting(name, getattr(self, name), valid, wanted)

    def require_positive(self, *names: str) -> None:
        for name in names:
            self.require(name, getattr(self, name) >= 1, "at least 1")

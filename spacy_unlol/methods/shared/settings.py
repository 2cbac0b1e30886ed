"""Building a method's settings from a config section."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from ...errors import UnlolError, check_setting

T = TypeVar("T", bound="MethodSettings")


@dataclass(frozen=True)
class MethodSettings:
    """The base of each method's settings, which come from a config and are saved with the model."""

    @classmethod
    def from_dict(cls: type[T], values: Mapping[str, Any]) -> T:
        """Settings from a config section. An unknown name or a value of the wrong type raises UnlolError."""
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
        """Unless `valid`, raise an UnlolError that says the setting must be `wanted`."""
        check_setting(name, getattr(self, name), valid, wanted)

    def require_positive(self, *names: str) -> None:
        """Raise UnlolError if one of the named settings is below 1."""
        for name in names:
            self.require(name, getattr(self, name) >= 1, "at least 1")

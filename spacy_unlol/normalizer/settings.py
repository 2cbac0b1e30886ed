"""The normalizer's settings, checked once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import check_setting
from ..methods import METHODS


@dataclass
class Settings:
    method: str = "ensemble"
    threshold: float | None = None
    keep: Sequence[str] = field(default_factory=list)
    overrides: Sequence[Sequence[str]] = field(default_factory=list)
    blocklist: Sequence[str] | None = None
    expand_acronyms: bool = False
    set_norm: bool = True

    def __post_init__(self) -> None:
        self.overrides = as_pairs(self.overrides)
        threshold = self.threshold
        in_range = (
            isinstance(threshold, int | float) and not isinstance(threshold, bool) and 0 <= threshold <= 1
        )
        pairs = isinstance(self.overrides, list | tuple) and all(
            _is_words(p) and len(p) == 2 for p in self.overrides
        )
        checks = {
            "method": (self.method in tuple(METHODS), "one of " + ", ".join(METHODS)),
            "threshold": (threshold is None or in_range, "a number from 0 to 1, or None"),
            "keep": (_is_words(self.keep), "a list of words"),
            "overrides": (pairs, "a list of [written, standard] pairs of words, or a dict of them"),
            "blocklist": (self.blocklist is None or _is_words(self.blocklist), "a list of words, or None"),
            "expand_acronyms": (isinstance(self.expand_acronyms, bool), "True or False"),
            "set_norm": (isinstance(self.set_norm, bool), "True or False"),
        }
        for name, (valid, wanted) in checks.items():
            check_setting(name, getattr(self, name), valid, wanted)


def as_pairs(overrides: Any) -> Any:
    return [list(pair) for pair in overrides.items()] if isinstance(overrides, Mapping) else overrides


def _is_words(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(word, str) and word.strip() for word in value)

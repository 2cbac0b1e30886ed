"""The normalizer's settings, checked once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import PurePath
from typing import Any

from ..errors import UnlolError, check_setting
from ..methods import CONVENTIONS, METHODS
from ..text.edit_types import CAPITALS, GARBLED, HASHTAG, REGIONAL, TYPES

SPELLING_DIALECTS = ("american", "british")


@dataclass
class Settings:
    """What a user can set, whichever method is used. A wrong value raises UnlolError."""

    method: str = "ensemble"  # a name in METHODS
    threshold: float | None = None  # the least confidence of a change; None for the method's own
    keep: Sequence[str] = field(default_factory=list)  # words and phrases that are never changed
    overrides: Sequence[Sequence[str]] = field(default_factory=list)  # [written, standard] pairs
    blocklist: Sequence[str] | None = None  # words that are never produced; None for the model's slurs
    expand_acronyms: bool = False  # whether to expand `idk`, `omg` and the like
    set_norm: bool = True  # whether the component writes `token.norm_`
    convention: str = CONVENTIONS[0]  # which edits the ensemble makes
    skip_types: Sequence[str] = field(default_factory=list)  # values of `norm_type` that are not applied
    vocabulary: Sequence[str] = field(default_factory=list)  # never changed, and offered as corrections
    restore_case: bool = False  # whether to give sentence starts, names and acronyms their capitals
    split_hashtags: bool = False  # whether to write each hashtag as its words
    fix_characters: bool = False  # whether to mend mojibake and HTML entities, and drop idle invisible marks
    spelling: str | None = None  # the dialect that regional spellings are put in; None leaves them
    encoder: str | None = None  # a folder with the transformer's pretrained encoder; None downloads it

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Settings":
        """Settings by name. An unknown name raises UnlolError too."""
        if unknown := sorted(set(values) - set(names := [field.name for field in fields(cls)])):
            raise UnlolError(f"Unknown setting {unknown[0]!r}. The settings are: {', '.join(names)}.")
        return cls(**values)

    def makes(self, edit_type: str) -> bool:
        """Whether the optional step that makes edits of this type is on, and its type not skipped."""
        wanted = {CAPITALS: self.restore_case, HASHTAG: self.split_hashtags, GARBLED: self.fix_characters}
        wanted[REGIONAL] = self.spelling is not None
        return wanted.get(edit_type, True) and edit_type not in self.skip_types

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An older pickle lacks the newer settings."""
        vars(self).update(vars(Settings()), **state)

    def __post_init__(self) -> None:
        self.overrides = as_pairs(self.overrides)
        self.encoder = str(self.encoder) if isinstance(self.encoder, PurePath) else self.encoder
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
            "restore_case": (isinstance(self.restore_case, bool), "True or False"),
            "split_hashtags": (isinstance(self.split_hashtags, bool), "True or False"),
            "fix_characters": (isinstance(self.fix_characters, bool), "True or False"),
            "spelling": (
                self.spelling in (None, *SPELLING_DIALECTS),
                ", ".join(SPELLING_DIALECTS) + " or None",
            ),
            "encoder": (isinstance(self.encoder, str | None), "a folder's path, or None"),
            "vocabulary": (_is_words(self.vocabulary), "a list of words"),
            "convention": (self.convention in CONVENTIONS, "one of " + ", ".join(CONVENTIONS)),
            "skip_types": (
                _is_words(self.skip_types) and set(self.skip_types) <= set(TYPES),
                "a list of some of: " + ", ".join(TYPES),
            ),
        }
        for name, (valid, wanted) in checks.items():
            check_setting(name, getattr(self, name), valid, wanted)


def as_pairs(overrides: Any) -> Any:
    """A dict of overrides as a list of [written, standard] pairs; anything else as it is."""
    return [list(pair) for pair in overrides.items()] if isinstance(overrides, Mapping) else overrides


def _is_words(value: Any) -> bool:
    return isinstance(value, list | tuple) and all(isinstance(word, str) and word.strip() for word in value)

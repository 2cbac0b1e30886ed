"""How a field writes its own words, which an adapted pipeline keeps for `restore_case`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from .store import Resources


@dataclass(frozen=True)
class OwnCapitals:
    """`forms` are words as the field writes them inside a sentence, such as `PyTorch` and `numpy`."""

    FILE = "own_capitals.json"

    forms: Sequence[str]

    @classmethod
    def load(cls, resources: Resources) -> "OwnCapitals":
        """A model's own capitals. One that was never adapted has none."""
        return resources.get(cls.FILE, cls.from_bytes) if cls.FILE in resources.archive else cls(())

    def to_bytes(self) -> bytes:
        """The forms as JSON, sorted so that equal lists give equal files."""
        return json.dumps(sorted(self.forms)).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "OwnCapitals":
        """Read what `to_bytes` wrote."""
        return cls([str(form) for form in json.loads(data)])

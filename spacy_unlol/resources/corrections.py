"""What a user settled in a table of words, which an adapted pipeline keeps apart from its settings."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .store import Resources


@dataclass(frozen=True)
class Corrections:
    """`forms` has the standard form of each word or phrase, which is in lower case. One that stays is its own form.

    `uncapitalized` are those whose case stays too, whatever `restore_case` would make of it.
    """

    FILE = "corrections.json"

    forms: Mapping[str, str] = field(default_factory=dict)
    uncapitalized: Sequence[str] = ()

    @classmethod
    def load(cls, resources: Resources) -> "Corrections":
        """A model's corrections. One that was never given a table has none."""
        return resources.get(cls.FILE, cls.from_bytes) if cls.FILE in resources.archive else cls()

    def plus(self, later: "Corrections") -> "Corrections":
        """Both, with the later ones winning."""
        earlier = (word for word in self.uncapitalized if word not in later.forms)
        return Corrections({**self.forms, **later.forms}, [*earlier, *later.uncapitalized])

    def to_bytes(self) -> bytes:
        """JSON, sorted so that equal corrections give equal files."""
        fields = {"forms": dict(self.forms), "uncapitalized": sorted(self.uncapitalized)}
        return json.dumps(fields, sort_keys=True).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Corrections":
        """Read what `to_bytes` wrote."""
        fields = json.loads(data)
        forms = {written: str(form) for written, form in fields["forms"].items()}
        return cls(forms, [*map(str, fields["uncapitalized"])])

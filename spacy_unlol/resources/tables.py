"""The word lists that decide a model's output, and so are saved with it."""

import json
from dataclasses import dataclass

from ..en import FORMAT_1_TABLES, tables


@dataclass(frozen=True)
class WordTables:
    """What the normalizer's guards and `expand_acronyms` read, whichever method is used."""

    FILE = "word_tables.json"

    foreign_words: frozenset[str]  # other languages' common words
    slurs: frozenset[str]  # the default blocklist, plurals included
    acronyms: dict[str, str]  # each acronym's expansion

    @classmethod
    def current(cls) -> "WordTables":
        """The package's lists as they are now, for a model that is being trained."""
        return cls(tables.foreign_words(), tables.slurs(), tables.acronyms())

    @classmethod
    def of_format_1(cls) -> "WordTables":
        """The lists of release 0.1, whose models were saved without them."""
        return cls.from_bytes(FORMAT_1_TABLES.read_bytes())

    def to_bytes(self) -> bytes:
        """The lists as JSON, sorted so that equal lists give equal files."""
        lists = {"foreign_words": sorted(self.foreign_words), "slurs": sorted(self.slurs)}
        return json.dumps({**lists, "acronyms": self.acronyms}, sort_keys=True).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "WordTables":
        """Read what `to_bytes` wrote."""
        saved = json.loads(data)
        return cls(frozenset(saved["foreign_words"]), frozenset(saved["slurs"]), dict(saved["acronyms"]))

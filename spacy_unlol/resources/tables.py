"""The word lists that decide a model's output, and so are saved with it."""

import json
from dataclasses import asdict, dataclass

from ..en import FORMAT_1_TABLES, LANGUAGES, tables
from .languages import LanguageTable


@dataclass(frozen=True)
class WordTables:
    """What the normalizer's guards and `expand_acronyms` read, whichever method is used."""

    FILE = "word_tables.json"

    languages: LanguageTable
    slurs: frozenset[str]  # the default blocklist, plurals included
    acronyms: dict[str, str]  # each acronym's expansion
    clipped_words: frozenset[str]

    @classmethod
    def current(cls) -> "WordTables":
        """The package's lists as they are now, for a model that is being trained."""
        languages = LanguageTable(**json.loads(LANGUAGES.read_bytes()))
        return cls(languages, tables.slurs(), tables.acronyms(), tables.clipped_words())

    @classmethod
    def of_format_1(cls) -> "WordTables":
        """The lists for models of format 1, which were saved without them."""
        return cls.from_bytes(FORMAT_1_TABLES.read_bytes())

    def to_bytes(self) -> bytes:
        """The lists as JSON, sorted so that equal lists give equal files."""
        return json.dumps(asdict(self), sort_keys=True, default=sorted).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "WordTables":
        """Read what `to_bytes` wrote."""
        saved = json.loads(data)
        slurs, clipped = frozenset(saved["slurs"]), frozenset(saved["clipped_words"])
        return cls(LanguageTable(**saved["languages"]), slurs, dict(saved["acronyms"]), clipped)

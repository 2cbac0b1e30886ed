"""Rebuild the word list and pronunciations in `data/` from SCOWL and the CMU dictionary.

python -m spacy_unlol.en.derive SCOWL_FOLDER CMUDICT_FILE
"""

import gzip
import re
import sys
import textwrap
from pathlib import Path

from . import PRONUNCIATIONS, SHORT_WORDS, WORD_LIST
from .patterns import LETTERS_THAT_ARE_WORDS

LARGEST_SIZE = 70
LARGEST_POSSESSIVE_SIZE = 50
DIALECTS = ("english", "american", "british", "canadian", "special")
KINDS = {
    "words": "word",
    "contractions": "word",
    "hacker": "abbreviation",
    "upper": "name",
    "proper-names": "name",
    "abbreviations": "abbreviation",
}
KIND_ORDER = ("word", "british", "name", "abbreviation")


def derive_word_list(scowl: Path) -> dict[str, tuple[int, str]]:
    """Each lower-cased word's smallest SCOWL size and its kind."""
    entries: dict[str, tuple[int, str]] = {}
    for file in sorted(scowl.iterdir()):
        dialect, _, category = file.stem.partition("-")
        size = int(file.suffix[1:])
        if dialect not in DIALECTS or category not in KINDS or size > LARGEST_SIZE:
            continue
        kind = KINDS[category]
        kind = "british" if kind == "word" and dialect in ("british", "canadian") else kind
        for word in file.read_text("utf8").lower().split():
            if re.fullmatch("[a-z']+", word) and (size <= LARGEST_POSSESSIVE_SIZE or not word.endswith("'s")):
                entries[word] = min(entries.get(word, (size, kind)), (size, kind), key=_preference)
    return entries


def short_words(entries: dict[str, tuple[int, str]]) -> list[str]:
    """What splitting a text has to know of words: the common ones of up to four letters, and those like `b u r n`."""
    common = (
        word for word, (size, kind) in entries.items() if size <= 35 and kind == "word" and word.isalpha()
    )
    return sorted(word for word in common if len(word) <= 4 or set(word) <= LETTERS_THAT_ARE_WORDS)


def _preference(entry: tuple[int, str]) -> tuple[bool, int, int]:
    size, kind = entry
    return size > 50, KIND_ORDER.index(kind), size


def write_rows(path: Path, rows: list[str]) -> None:
    """The same rows always give the same compressed file."""
    path.write_bytes(gzip.compress("".join(row + "\n" for row in rows).encode(), mtime=0))


def main(scowl: Path, cmudict: Path) -> None:
    """Rewrite the files from SCOWL's folder of word lists and the CMU dictionary's file."""
    entries = derive_word_list(scowl)
    write_rows(WORD_LIST, [f"{word}\t{size}\t{kind}" for word, (size, kind) in sorted(entries.items())])
    SHORT_WORDS.write_text("\n".join(textwrap.wrap(" ".join(short_words(entries)), 120)) + "\n")
    sounds = (line.partition(" ") for line in cmudict.read_text("utf8").splitlines())
    write_rows(
        PRONUNCIATIONS, [f"{w}\t{phones}" for w, _, phones in sounds if entries.get(w, (99,))[0] <= 50]
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))

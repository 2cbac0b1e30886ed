"""Bytes to lines: gzip, byte-order marks, code pages and line endings are settled here alone."""

import codecs
import gzip
import io
import logging
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError

MAX_LINE_LENGTH = 1_000_000  # characters in a line or field; the same as spaCy's default max_length
SURROGATE = re.compile("[\ud800-\udfff]")

logger = logging.getLogger("spacy_unlol")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a zip file or workbook",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"%PDF-": "a PDF",
}
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
_NOT_WESTERN = re.compile("[\udcc0-\udcff]{3}|[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]")


class Line(NamedTuple):
    """A line and its number, from 1. `problem` says why it could not be decoded."""

    number: int
    text: str  # ends in "\n", unless it is the last line
    problem: str | None = None


def source_name(path: Path | None) -> str:
    """What messages call a file, or standard input for None."""
    return "standard input" if path is None else str(path)


def without_surrogates(text: str) -> str:
    """Swap the halves of cut emoji, which spaCy cannot store, for U+FFFD. Offsets stay as they are."""
    return text if text.isascii() else SURROGATE.sub("\ufffd", text)


def read_lines(path: Path | None, encoding: str | None = None) -> Iterator[Line]:
    """Stream the lines of a file, or of standard input when `path` is None."""
    name = source_name(path)
    try:
        with ExitStack() as stack:
            stream: Any = sys.stdin.buffer if path is None else stack.enter_context(path.open("rb"))
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            if stream.peek(2)[:2] == b"\x1f\x8b":
                stream = stack.enter_context(gzip.GzipFile(fileobj=stream))
            encoding = encoding or _marked_encoding(stream.peek(512)[:512], name)
            text = io.TextIOWrapper(stream, encoding or "utf-8", "surrogateescape")
            stack.callback(text.detach)
            yield from _checked_lines(text, name, encoding)
    except LookupError:
        raise UnlolError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16 or cp1252.") from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise UnlolError(f"{name} is a damaged gzip file ({error}). Copy or download it again.") from None
    except UnicodeError as error:
        raise UnlolError(f"{name} is not valid {encoding} ({error}). Set --encoding.") from None
    except OSError as error:
        raise UnlolError(f"Cannot read {name}: {error.strerror}. Check the path.") from None


def _marked_encoding(head: bytes, name: str) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    for magic, kind in _OTHER_FORMATS.items():
        if head.startswith(magic):
            raise UnlolError(f"{name} is {kind}, not text. Save it as CSV or plain text first.")
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > max(len(head) // 4, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _checked_lines(stream: io.TextIOWrapper, name: str, encoding: str | None) -> Iterator[Line]:
    guessed = False
    for number, text in enumerate(iter(lambda: stream.readline(MAX_LINE_LENGTH + 1), ""), 1):
        if len(text) > MAX_LINE_LENGTH and not text.endswith("\n"):
            raise UnlolError(
                f"{name}, line {number}: longer than the limit of {MAX_LINE_LENGTH:,} characters. "
                "Split it into shorter lines."
            )
        if text.isascii():
            yield Line(number, text)
            continue
        text = text.removeprefix("\ufeff")  # joined files have a mark in the middle too
        if not _ESCAPED_BYTE.search(text):
            encoding = encoding or "utf-8"
            yield Line(number, text)
        elif (guessed or not encoding) and _looks_western(text):
            if not guessed:
                logger.warning(
                    f"{name}, line {number}: not UTF-8, so it is read as Windows-1252. "
                    "For another code page, set --encoding."
                )
            guessed = True
            yield Line(number, text.encode("utf-8", "surrogateescape").decode("cp1252"))
        else:
            problem = f"it is not valid {encoding or 'utf-8'}. Name the file's encoding with --encoding."
            yield Line(number, text, problem)


def _looks_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text) and not _DECODED_NON_ASCII.search(text)

"""Bytes to lines: byte-order marks, code pages and line endings are settled here alone."""

import codecs
import io
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError
from .compression import BUFFER_BYTES, decompressed
from .sniffing import likely_encoding, marked_encoding, refuse_binary

SNIFFED_BYTES = 2048
MAX_LINE_LENGTH = 1_000_000  # characters in a line or field; the same as spaCy's default max_length
SURROGATE = re.compile("[\ud800-\udfff]")

logger = logging.getLogger("spacy_unlol")

_JOINED = "as if two files were joined. Save each part as UTF-8, and join them again."
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
_NARROW_LINES = re.compile(rb"(?=.*[A-Za-z]{3})[^\0-\x08\x0e-\x1f]+\n", re.S)
_NOT_WESTERN = re.compile("[\udcc0-\udcff]{3}|[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]")


class Line(NamedTuple):
    """A line and its number, from 1. `problem` says why it could not be decoded."""

    number: int
    text: str  # ends in "\n", unless it is the last line
    problem: str | None = None
    ending: str = ""  # what that "\n" was in the file


def source_name(path: Path | None) -> str:
    """What messages call a file, or standard input for None."""
    return "standard input" if path is None else str(path)


def without_surrogates(text: str) -> str:
    """Swap the halves of cut emoji, which spaCy cannot store, for U+FFFD. Offsets stay as they are."""
    return text if text.isascii() else SURROGATE.sub("\ufffd", text)


def read_lines(path: Path | None, encoding: str | None = None) -> Iterator[Line]:
    """Stream the lines of a file, or of standard input when `path` is None."""
    return whole_lines(source_name(path), read_pieces(path, encoding))


def whole_lines(name: str, pieces: Iterable[Line]) -> Iterator[Line]:
    """The pieces, unless one is only part of a line."""
    for piece in pieces:
        if len(piece.text) - bool(piece.ending) > MAX_LINE_LENGTH:
            raise UnlolError(
                f"{name}, line {piece.number}: longer than the limit of {MAX_LINE_LENGTH:,} characters. "
                "Split it into shorter lines."
            )
        yield piece


def read_pieces(path: Path | None, encoding: str | None = None) -> Iterator[Line]:
    """As `read_lines`, but a line over the limit comes in several pieces."""
    name, head = source_name(path), b""
    try:
        with ExitStack() as stack:
            stream: Any = (
                sys.stdin.buffer if path is None else stack.enter_context(path.open("rb", BUFFER_BYTES))
            )
            if not hasattr(stream, "peek"):
                stream = io.BufferedReader(stream)
            stream = stack.enter_context(decompressed(stream, name))
            head = stream.peek(BUFFER_BYTES)
            encoding = encoding or marked_encoding(head[:512])
            refuse_binary(head[:SNIFFED_BYTES], encoding, name)
            text = io.TextIOWrapper(stream, encoding or "utf-8", "surrogateescape", newline="")
            stack.callback(text.detach)
            yield from _decoded(_pieces(text), name, encoding, head)
    except LookupError:
        raise UnlolError(f"Unknown encoding {encoding!r}. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeError as error:
        advice = _advice(marked_encoding(head[:512]) or likely_encoding(head), encoding)
        raise UnlolError(f"{name} is not valid {encoding} ({error}). {advice}") from None
    except OSError as error:
        raise UnlolError(f"Cannot read {name}: {error.strerror}. Check the path.") from None


def _pieces(stream: io.TextIOWrapper) -> Iterator[Line]:
    number = 1
    while written := stream.readline(MAX_LINE_LENGTH + 2):
        text = written.rstrip("\r\n")
        ending = written[len(text) :]
        yield Line(number, text + "\n" if ending else text, None, ending)
        number += bool(ending)


def _decoded(lines: Iterator[Line], name: str, encoding: str | None, head: bytes) -> Iterator[Line]:
    """Read undeclared Western bytes as Windows-1252, and give any other undecodable line its problem."""
    stream_encoding, guessed, advice = encoding or "utf-8", False, None
    shown_utf8 = False
    mixed, western_head = False, not encoding and not head.isascii() and _has_western_line(head)
    for line in lines:
        if problem := _joined_encodings(line.text, stream_encoding):
            yield line._replace(problem=problem)
            continue
        if line.text.isascii():
            yield line
            continue
        text = line.text.removeprefix("\ufeff")  # joined files have a mark in the middle too
        western_file = guessed or (not encoding and western_head)
        if not _ESCAPED_BYTE.search(text) and not (western_file and _reads_as_western(line.text)):
            if guessed and not mixed:
                mixed = True
                logger.warning(
                    f"{name}, line {line.number}: UTF-8 among Windows-1252. Each line is read as it fits."
                )
            shown_utf8 = shown_utf8 or (not encoding and not text.isascii())
            encoding = encoding or "utf-8"
            yield line._replace(text=text)
        elif (
            shown_utf8 and not guessed and _looks_western(text)
        ):  # naming either encoding would garble the other
            yield line._replace(text=text, problem=f"it looks like Windows-1252 after UTF-8, {_JOINED}")
        elif (guessed or not encoding) and (
            _looks_western(text) or (western_file and _reads_as_western(text))
        ):
            if not guessed:
                logger.warning(
                    f"{name}, line {line.number}: not UTF-8, so it is read as Windows-1252. "
                    "For another code page, set --encoding."
                )
            guessed = True
            yield line._replace(text=text.encode("utf-8", "surrogateescape").decode("cp1252"))
        else:
            if advice is None:
                sample = b"\n".join(row for row in head.splitlines()[:-1] if not row.isascii())
                sample += b"\n" + text.encode(stream_encoding, "surrogateescape")
                advice = _advice_for_line(text, sample, marked_encoding(head[:512]), stream_encoding)
            yield line._replace(text=text, problem=f"it is not valid {stream_encoding}. {advice}")


def _advice_for_line(text: str, sample: bytes, marked: str | None, refused: str) -> str:
    if marked and marked != refused:
        return _advice(marked, refused)
    if _looks_western(text):
        return _advice("cp1252", refused)
    as_utf8 = sample.decode("utf-8", "surrogateescape")
    if len(_DECODED_NON_ASCII.findall(as_utf8)) > len(_ESCAPED_BYTE.findall(as_utf8)) and refused == "utf-8":
        return "It looks like UTF-8 with stray bytes: mend the line."
    return _advice(likely_encoding(sample), refused)


def _advice(likely: str | None, refused: str | None) -> str:
    if likely and likely != refused:
        return f"It looks like {likely}: try --encoding {likely}."
    return "Name the file's encoding with --encoding."


def _has_western_line(head: bytes) -> bool:
    lines = re.split("[\r\n]", head.decode("utf-8", "surrogateescape"))[:-1]  # the last may be cut short
    return any(_ESCAPED_BYTE.search(line) and _looks_western(line) for line in lines)


def _reads_as_western(text: str) -> bool:
    """Whether the bytes are better read as Windows-1252. Its `É’` happens to be valid UTF-8 too."""
    from ftfy.badness import is_bad

    if _NOT_WESTERN.search(text) or not _DECODED_NON_ASCII.search(text):
        return False
    western = text.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
    # Such a chance pair is a letter at a word's end and a mark. As UTF-8 it is outside the Latin letters in use.
    odd = all(
        character > "\u017f" and character not in "ȘșȚț" for character in _DECODED_NON_ASCII.findall(text)
    )
    return odd and "\ufffd" not in western and not is_bad(western)


def _joined_encodings(text: str, encoding: str) -> str | None:
    """The problem of a line that was appended in another encoding, as Windows PowerShell's `>>` does."""
    if not _is_wide(encoding):
        if ("\0" in text and 3 * text.count("\0") >= len(text)) or text.startswith("\udcff\udcfe"):
            return f"it looks like UTF-16 or UTF-32 after {encoding}, {_JOINED}"
    elif not text.endswith("\n") and not text.isascii():  # bytes of UTF-8 hold no line end of UTF-16
        for order in ("utf-16-le", "utf-16-be"):
            if _NARROW_LINES.fullmatch(text.encode(order, "surrogatepass")):
                return f"it looks like UTF-8 after {encoding}, {_JOINED}"
    return None


@cache
def _is_wide(encoding: str) -> bool:
    return codecs.lookup(encoding).name.startswith(("utf-16", "utf-32"))


def _looks_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text) and not _DECODED_NON_ASCII.search(text)

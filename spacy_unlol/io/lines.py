"""Bytes to lines: byte-order marks, code pages and line endings are settled here alone."""

import io
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError
from .compression import BUFFER_BYTES, decompressed
from .sniffing import likely_encoding, marked_encoding, refuse_binary

SNIFFED_BYTES = 2048
MAX_LINE_LENGTH = 1_000_000  # characters in a line or field; the same as spaCy's default max_length
SURROGATE = re.compile("[\ud800-\udfff]")

logger = logging.getLogger("spacy_unlol")

_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_DECODED_NON_ASCII = re.compile("[^\x00-\x7f\udc80-\udcff]")
_NOT_WESTERN = re.compile("[\udcc0-\udcff]{3}|[\udc80-\udcff]{4}|[\udc81\udc8d\udc8f\udc90\udc9d]")


class Line(NamedTuple):
    """A line and its number, from 1. `problem` says why it could not be decoded."""

    number: int
    text: str  # ends in "\n", unless it is the last line
    problem: str | None = None
    ending: str = ""  # what that "\n" was in the file

    @property
    def as_written(self) -> str:
        """The text with its own line ending."""
        return self.text.removesuffix("\n") + self.ending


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
    for line in lines:
        if line.text.isascii():
            yield line
            continue
        text = line.text.removeprefix("\ufeff")  # joined files have a mark in the middle too
        if not _ESCAPED_BYTE.search(text):
            encoding = encoding or "utf-8"
            yield line._replace(text=text)
        elif (guessed or not encoding) and _looks_western(text):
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


def _looks_western(text: str) -> bool:
    return not _NOT_WESTERN.search(text) and not _DECODED_NON_ASCII.search(text)

"""Opening an output without harm to what is already there."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO

from ..errors import UnlolError
from .atomic import replacing
from .compression import COMPRESSIONS

MAX_LINKS = 40
_DESCRIPTOR = re.compile(r"(?:/dev|/proc/\d+(?:/task/\d+)?)/fd/(\d+)")


@contextmanager
def open_output(path: Path | None, compress: bool = True) -> Iterator[TextIO]:
    """UTF-8, to standard output or to a file that is replaced only when the block completes."""
    with ExitStack() as stack:
        stream: Any
        sys.stdout.flush()
        if path is None:
            stream = sys.stdout.buffer
        elif path.is_dir():
            raise UnlolError(f"{path} is a folder. Give --output a file name.")
        elif (descriptor := _descriptor(path)) is not None:
            stream = stack.enter_context(
                open(descriptor, "wb", closefd=False)
            )  # it goes on where the shell is
        else:
            special = path.exists() and not path.is_file()  # /dev/null or a pipe must not be replaced
            stream = stack.enter_context(
                (path if special else stack.enter_context(replacing(path))).open("wb")
            )
        if path and compress and (compression := COMPRESSIONS.get(path.suffix.lower())):
            stream = stack.enter_context(compression.writer(stream))
        # A bad row that is kept goes out byte for byte.
        text = io.TextIOWrapper(stream, "utf-8", "surrogateescape", newline="", write_through=True)
        stack.callback(text.detach)
        yield text


def is_stream(output: Path | None) -> bool:
    """Whether an output is one that the process already has open: standard output, by None or by a name."""
    return output is None or _descriptor(output) is not None


def is_same_file(path: Path | None, output: Path | None) -> bool:
    """Whether an input and an output are one regular file. None stands for standard input or output."""
    try:
        read, written = os.stat(path or sys.stdin.fileno()), os.stat(output or sys.stdout.fileno())
    except (OSError, ValueError):
        return False
    return stat.S_ISREG(read.st_mode) and os.path.samestat(read, written)


def _descriptor(path: Path) -> int | None:
    """The open file that a name such as /dev/stdout or /dev/fd/3 stands for."""
    for _ in range(MAX_LINKS):
        path = path.parent.resolve() / path.name
        if match := _DESCRIPTOR.fullmatch(path.as_posix()):
            return int(match[1])
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None

"""Compressed files: recognized by their content when read, and by their suffix when written."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

BUFFER_BYTES = 65_536


def _read_zstd(stream: Any) -> Any:
    # Reddit's dumps need a window of 2 GB, which the default refuses.
    window = zstd.DecompressionParameter.window_log_max
    return zstd.ZstdFile(stream, options={window: window.bounds()[1]})


def _write_zstd(stream: Any) -> Any:
    return zstd.ZstdFile(stream, "wb", options={zstd.CompressionParameter.checksum_flag: 1})


class _JoinedStreams(io.RawIOBase):
    """Streams that follow one another. BZ2File and LZMAFile take damage early in a later one for the file's end."""

    def __init__(self, decompressor: Callable[[], Any], stream: Any) -> None:
        self._new, self._stream, self._current = decompressor, stream, decompressor()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            if self._current.eof:
                data = self._current.unused_data
                while not (data := data.lstrip(b"\0")):  # padding
                    if not (data := self._stream.read(BUFFER_BYTES)):
                        return 0
                self._current = self._new()
            elif not self._current.needs_input:
                data = b""
            elif not (data := self._stream.read(BUFFER_BYTES)):
                raise EOFError("it ends too soon")
            if plain := self._current.decompress(data, len(buffer)):
                buffer[: len(plain)] = plain
                return len(plain)


_read_bzip2 = partial(_JoinedStreams, bz2.BZ2Decompressor)
_read_xz = partial(_JoinedStreams, lzma.LZMADecompressor)


class Compression(NamedTuple):
    """One format: how its files begin, and how to wrap a stream of bytes in it."""

    name: str
    magic: bytes  # a regular expression
    reader: Callable[[Any], Any]
    writer: Callable[[Any], Any]


COMPRESSIONS = {
    ".gz": Compression("gzip", rb"\x1f\x8b", gzip.open, lambda out: gzip.GzipFile("", "wb", 6, out, mtime=0)),
    ".bz2": Compression("bzip2", rb"BZh\d(?:1AY&SY|\x17rE8P)", _read_bzip2, partial(bz2.BZ2File, mode="wb")),
    ".xz": Compression("xz", rb"\xfd7zXZ\0", _read_xz, partial(lzma.LZMAFile, mode="wb")),
    ".zst": Compression("Zstandard", rb"\(\xb5/\xfd|[P-_]\*M\x18", _read_zstd, _write_zstd),
}


def suffix_of(path: Path | None) -> str:
    """The lower-case suffix that tells a file's format, looking through that of its compression."""
    if path and path.suffix.lower() in COMPRESSIONS:
        path = Path(path.stem)
    return path.suffix.lower() if path else ""


@contextmanager
def decompressed(stream: Any, name: str) -> Iterator[Any]:
    """A stream's plain bytes. Both streams have `peek`. Damage found inside the block raises UnlolError."""
    head = stream.peek(16)
    compression = next((each for each in COMPRESSIONS.values() if re.match(each.magic, head)), None)
    if compression is None:
        yield stream
        return
    try:
        with io.BufferedReader(compression.reader(stream), BUFFER_BYTES) as plain:
            yield plain
    except (EOFError, OSError, zlib.error, lzma.LZMAError, zstd.ZstdError) as error:
        if getattr(error, "errno", None):  # the disk's fault, not the file's
            raise
        raise UnlolError(
            f"{name} is a damaged {compression.name} file ({error}). Copy or download it again."
        ) from None

"""The saved format: named files under a versioned manifest."""

import io
import json
import mmap
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import srsly

from ..errors import ModelError, SetupError, UnlolError
from ..io.atomic import replacing
from .mapped import SUFFIX, Buffer

FORMAT_VERSION = 3
MANIFEST = "manifest.json"
REMEDY = "Restore it from a copy, or save or train the pipeline again."
PLAIN_NAME = re.compile(r"\w[\w.-]*")

Arrays = dict[str, np.ndarray]
T = TypeVar("T")
B = TypeVar("B", bytes, mmap.mmap)


class Archive:
    """A model's files, each checked against the manifest as it is read."""

    def __init__(self, files: Mapping[str, bytes] | None = None) -> None:
        self._contents = dict(files or {})
        self._entries = {name: _entry(data) for name, data in self._contents.items()}
        self._folder: Path | None = None

    @classmethod
    def from_disk(cls, folder: Path, *, lazy: bool = False) -> "Archive":
        """`lazy` leaves files on disk until they are needed, so the folder must outlive the archive."""
        archive = cls()
        archive._folder = folder
        archive._entries = _parse_manifest(_read_file(folder / MANIFEST), str(folder / MANIFEST))
        if not lazy:
            archive._contents = archive.files()
        return archive

    @classmethod
    def from_bytes(cls, data: bytes) -> "Archive":
        """Read what `to_bytes` wrote. Damage raises ModelError."""
        with _reading("the serialized normalizer"):
            files = {name: memoryview(blob).tobytes() for name, blob in srsly.msgpack_loads(data).items()}
            archive = cls()
            archive._entries = _parse_manifest(files[MANIFEST], MANIFEST)
            archive._contents = {name: archive._verified(name, files[name]) for name in archive._entries}
        return archive

    def to_disk(self, folder: Path) -> None:
        """Write the files and their manifest. A model already in `folder` stays until the new one is whole."""
        if folder.is_dir() and any(folder.iterdir()) and not (folder / MANIFEST).exists():
            raise UnlolError(f"{folder} holds files that are not a model. Choose a new or empty folder.")
        with replacing(folder) as scratch:
            scratch.mkdir()
            for name, data in self._with_manifest().items():
                (scratch / name).write_bytes(data)

    def to_bytes(self) -> bytes:
        """The files and their manifest as one msgpack map."""
        return srsly.msgpack_dumps(self._with_manifest())

    def __reduce__(self) -> tuple[Any, ...]:
        return Archive, (self.files(),)

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def files(self) -> dict[str, bytes]:
        """Every file's contents, by name."""
        return {name: self.read(name) for name in sorted(self._entries)}

    def plus(self, files: Mapping[str, bytes], without: Sequence[str] = ()) -> "Archive":
        """A copy with these files added or replaced, and without the named ones."""
        return Archive(
            {name: data for name, data in {**self.files(), **files}.items() if name not in without}
        )

    def read(self, name: str) -> bytes:
        """One file's contents. A missing or damaged file raises ModelError."""
        if name in self._contents:
            return self._contents[name]
        if self._folder is None or name not in self._entries:
            raise ModelError(f"The model has no {self._where(name)}. Run the training step that makes it.")
        return self._verified(name, _read_file(self._folder / name))

    def parse(self, name: str, parser: Callable[[Any], T]) -> T:
        """Run `parser` on a file's contents, and blame the file for whatever goes wrong.

        A file of arrays that is still on disk is mapped into memory, which processes then share.
        """
        data: Buffer
        if name.endswith(SUFFIX) and self._folder and name in self._entries and name not in self._contents:
            data = self._verified(name, _map_file(self._folder / name))
        else:
            data = self.read(name)
        with _reading(self._where(name)):
            return parser(data)

    def _where(self, name: str) -> str:
        return str(self._folder / name) if self._folder else name

    def _verified(self, name: str, data: B) -> B:
        if _entry(data) != self._entries[name]:
            raise ModelError(f"{self._where(name)} is truncated or damaged: its checksum is wrong. {REMEDY}")
        return data

    def _with_manifest(self) -> dict[str, bytes]:
        manifest = {"format_version": FORMAT_VERSION, "files": self._entries}
        return {**self.files(), MANIFEST: json.dumps(manifest, indent=1, sort_keys=True).encode() + b"\n"}


def _entry(data: Buffer) -> dict[str, int]:
    return {"bytes": len(data), "crc32": zlib.crc32(data)}


def _read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ModelError(f"Cannot read {path}: {error.strerror}. {REMEDY}") from None


def _map_file(path: Path) -> mmap.mmap:
    with _reading(str(path)), path.open("rb") as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


@contextmanager
def _reading(where: str) -> Iterator[None]:
    try:
        yield
    except (ModelError, SetupError, MemoryError):
        raise
    except Exception as error:  # zip, zlib, JSON, msgpack, numpy and KenLM each raise their own kinds
        raise ModelError(f"Cannot load {where} ({type(error).__name__}: {error}). {REMEDY}") from error


def _parse_manifest(data: bytes, where: str) -> dict[str, dict[str, int]]:
    with _reading(where):
        manifest = json.loads(data)
        if manifest["format_version"] > FORMAT_VERSION:
            raise ModelError(
                f"{where} has format version {manifest['format_version']}, and this release reads "
                f"up to version {FORMAT_VERSION}. Upgrade spacy_unlol."
            )
        for name in manifest["files"]:
            if not PLAIN_NAME.fullmatch(name):
                raise ValueError(f"{name!r} is not a plain file name")
        return dict(manifest["files"])


def pack(meta: Mapping[str, Any], **arrays: np.ndarray) -> bytes:
    """One .npz file of arrays, with JSON metadata among them."""
    buffer = io.BytesIO()
    contents: dict[str, Any] = {"meta": np.frombuffer(json.dumps(meta).encode(), np.uint8), **arrays}
    np.savez_compressed(buffer, **contents)
    return buffer.getvalue()


def unpack(data: bytes) -> tuple[dict[str, Any], Arrays]:
    """The metadata and the arrays that `pack` was given."""
    with np.load(io.BytesIO(data), allow_pickle=False) as file:
        arrays = {name: file[name] for name in file.files}
    return json.loads(arrays.pop("meta").tobytes()), arrays


def pack_strings(strings: Iterable[str]) -> np.ndarray:
    """Strings without line breaks as one array of bytes."""
    return np.frombuffer("".join(string + "\n" for string in strings).encode(), np.uint8)


def unpack_strings(array: np.ndarray) -> Sequence[str]:
    """A tuple, which the garbage collector learns to skip; it would walk a long list again and again."""
    return tuple(array.tobytes().decode().split("\n")[:-1])

"""Writes that cannot half-happen."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

_cleanups: list[Callable[[], None]] = []


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes `path`'s place if the block succeeds."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    previous = scratch.with_suffix(".previous")

    def clean_up() -> None:
        if previous.exists() and not path.exists():
            previous.rename(path)
        _remove(previous)
        _remove(scratch)

    with _finally(clean_up):
        yield scratch
        if path.exists():
            shutil.copymode(path, scratch)
        if path.is_dir() and scratch.is_dir():
            path.rename(previous)
        os.replace(scratch, path)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A private temporary folder, which `remove_unfinished` knows of."""
    folder = Path(tempfile.mkdtemp())
    # Windows cannot delete a file that a library still holds open.
    with _finally(partial(shutil.rmtree, folder, ignore_errors=True)):
        yield folder


def remove_unfinished() -> None:
    """Undo every write that is under way, for a process that is about to end without leaving their blocks."""
    for clean_up in _cleanups[::-1]:
        with suppress(OSError):
            clean_up()


@contextmanager
def if_stopped(clean_up: Callable[[], None]) -> Iterator[None]:
    """During the block, `remove_unfinished` calls this too."""
    _cleanups.append(clean_up)
    try:
        yield
    finally:
        _cleanups.remove(clean_up)


@contextmanager
def _finally(clean_up: Callable[[], None]) -> Iterator[None]:
    with if_stopped(clean_up):
        try:
            yield
        finally:
            clean_up()


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)

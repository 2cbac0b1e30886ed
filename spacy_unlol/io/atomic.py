"""Writes that cannot half-happen."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path for a file or folder, which takes `path`'s place if the block succeeds."""
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}.{secrets.token_hex(4)}.partial")
    try:
        yield scratch
        if path.exists():
            shutil.copymode(path, scratch)
        if path.is_dir() and scratch.is_dir():
            previous = path.rename(scratch.with_suffix(".previous"))
            try:
                scratch.rename(path)
            except OSError:
                previous.rename(path)
                raise
            shutil.rmtree(previous)
        else:
            os.replace(scratch, path)
    finally:
        if scratch.is_dir():
            shutil.rmtree(scratch)
        else:
            scratch.unlink(missing_ok=True)

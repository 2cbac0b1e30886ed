"""Keeping Python's cycle collector out of a batch."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

_pauses: list[None] = []  # one for each batch that has turned the collector off


@contextmanager
def collector_paused() -> Iterator[None]:
    """A batch makes thousands of short-lived objects and no cycles, yet would set off scans of the whole heap.

    Whoever turns it off turns it on again, and nobody else touches it. So no order of threads leaves it off.
    """
    if not gc.isenabled():
        yield
        return
    _pauses.append(None)
    try:
        gc.disable()
        yield
    finally:
        gc.enable()
        del _pauses[-1:]


def _resume_in_child() -> None:
    """A fork lacks the threads that would end their pauses."""
    if _pauses:
        _pauses.clear()
        gc.enable()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_resume_in_child)

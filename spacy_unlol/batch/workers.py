"""Who normalizes a stream's batches: this process, or a pool of processes that never outlives it."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from threading import Thread
from typing import NamedTuple

from ..errors import UnlolError
from .spec import Edits, NormalizerSpec

MAX_WINDOWS_JOBS = 61


class Workers(NamedTuple):
    """`submit` starts on some texts, and returns a function that waits for their edits."""

    submit: Callable[[list[str]], Callable[[], list[Edits]]]
    ahead: int  # how many batches may wait while the oldest is fetched


@contextmanager
def local_workers(spec: NormalizerSpec, jobs: int = 1) -> Iterator[Workers]:
    """`jobs` processes, or for 1 this one."""
    spec.load()
    if jobs == 1:
        yield Workers(lambda texts: partial(spec.edits, texts), 0)
        return
    jobs = min(jobs, MAX_WINDOWS_JOBS) if sys.platform == "win32" else jobs
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker)
    try:
        yield Workers(lambda texts: pool.submit(spec.edits, texts).result, 2 * jobs)
    except BrokenProcessPool:
        raise UnlolError("A worker process died, perhaps for lack of memory. Try fewer --jobs.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    for name in ("SIGTERM", "SIGHUP"):  # a fork inherits the parent's handlers
        if hasattr(signal, name) and callable(signal.getsignal(getattr(signal, name))):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A parent that is killed outright cannot stop its pool."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)

"""What Ctrl-C, SIGTERM and SIGHUP do to a command."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..io.atomic import remove_unfinished

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """The first signal raises SystemExit, so that the command tidies up. A second one does not wait for that."""
    stop = sys.exit

    def handle(status: int) -> None:
        nonlocal stop
        current, stop = stop, _stop_now  # type: ignore[assignment]
        current(status)

    with _handling(handle):
        yield


@contextmanager
def stopping_at_once() -> Iterator[None]:
    """A signal ends the workers, removes unfinished files and ends the process, without raising.

    An exception from a handler can land anywhere. Inside a pool or a Dask client it leaves a lock held for good,
    and on its way out it would wait for workers, or for the reader of a full pipe.
    """
    # Where workers are spawned, multiprocessing frees the pool's semaphores for us, and would warn of that.
    sys.warnoptions.append(quiet := "ignore:resource_tracker")
    try:
        with _handling(_stop_now):
            yield
    finally:
        sys.warnoptions.remove(quiet)


def _stop_now(status: int) -> None:
    """It takes no lock, and a further signal may run it again from any line."""
    try:
        workers = multiprocessing.active_children()
        for worker in workers:
            worker.kill()
        remove_unfinished()
        for worker in workers:
            worker.join()
    finally:
        os._exit(status)


@contextmanager
def _handling(stop: Callable[[int], None]) -> Iterator[None]:
    owner = os.getpid()

    def handle(number: int, frame: object) -> None:
        # A fork inherits the handler, but the files are not its own.
        (stop if os.getpid() == owner else os._exit)(128 + number)

    in_main = threading.current_thread() is threading.main_thread()
    previous = {
        number: signal.signal(number, handle)
        for number in STOP_SIGNALS
        if in_main and signal.getsignal(number) not in (signal.SIG_IGN, None)  # ignored, as under nohup
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)

"""Where the encoder runs: on which device, in which precision, and on how many threads."""

import multiprocessing
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Lock
from typing import TypeVar

import torch
from thinc.api import get_current_ops

T = TypeVar("T")
R = TypeVar("R")

_counting = Lock()
_thread_counts: list[int] = []  # the user's number of threads, once for each caller that has set it to 1


def chosen_device() -> tuple[torch.device, torch.dtype]:
    """spaCy's GPU if it has one. bfloat16 is several times as fast where the hardware has it, and else slower."""
    ops = get_current_ops()
    if ops.name == "cupy" and torch.cuda.is_available():
        has_bfloat16 = torch.cuda.is_bf16_supported(including_emulation=False)
        device = torch.device("cuda", ops.device_id)
    elif ops.name == "mps":
        device, has_bfloat16 = torch.device("mps"), False
    else:
        device, has_bfloat16 = torch.device("cpu"), torch.cpu._is_avx512_bf16_supported()
    return device, torch.bfloat16 if has_bfloat16 else torch.float32


@contextmanager
def single_threaded() -> Iterator[int]:
    """Keep PyTorch from starting threads of its own, and give the number that it would have used.

    They crawl when a core is busy, and a process that is forked after they started hangs.
    """
    with _counting:
        # A new thread takes the number that any thread set last, so only the first caller can read the user's.
        own = torch.get_num_threads()
        _thread_counts.append(count := _thread_counts[0] if _thread_counts else own)
        torch.set_num_threads(1)
    try:
        yield count
    finally:
        with _counting:
            torch.set_num_threads(_thread_counts.pop())


def map_batches(run: Callable[[T], R], batches: Sequence[T]) -> list[R]:
    """`run` on each batch, without gradients. Each thread takes whole batches; a worker process uses one."""

    def run_alone(batch: T) -> R:
        with torch.inference_mode():
            return run(batch)

    with single_threaded() as threads:
        threads = 1 if multiprocessing.parent_process() else min(threads, len(batches))
        if threads <= 1:
            return [*map(run_alone, batches)]
        with ThreadPoolExecutor(threads, initializer=torch.set_num_threads, initargs=(1,)) as pool:
            return [*pool.map(run_alone, batches)]

"""Speed and memory of the normalizer and its yardsticks, each measured in a fresh process."""

import importlib.resources
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import UnlolError, import_extra
from ..io.records import ReadOptions, read_messages
from .english import ENGLISH, load_english

TOKENIZER, SYMSPELL = "tokenizer alone", "symspellpy"
PLAIN = "normalize()"
ALL_STEPS = "all three steps"  # the default method with capitals, hashtags and mended characters
WARM_UP = "c u 2morrow, beleeeve me"
ZONE_MESSAGES = 10_000

Runner = Callable[[Sequence[str]], object]


class Measurement(NamedTuple):
    """One system's speed and memory."""

    first_pass: float  # words a second
    warm: float
    first_result: float  # seconds, loading included and `import spacy` not
    peak_megabytes: float


def in_fresh_process(function: Callable, *args: Any) -> Any:
    """Call a function in a new interpreter, where nothing is loaded or cached yet, and return its result."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def measure(system: str, texts: Sequence[str]) -> Measurement:
    """`system` is a yardstick or one of our methods. Times are CPU times."""
    import spacy  # noqa: F401

    start = time.process_time()
    run = _load(system)
    run([WARM_UP])
    ready = time.process_time() - start
    words = sum(len(text.split()) for text in texts)
    first_pass, warm = (words / _seconds(run, [texts]) for _ in range(2))
    return Measurement(first_pass, warm, ready, _peak_bytes() / 2**20)


def latency(system: str, texts: Sequence[str]) -> float:
    """The mean CPU seconds for a message in a first pass over the texts, when each is a call of its own."""
    run = _load(system)
    run([WARM_UP])
    return _seconds(run, [[text] for text in texts]) / len(texts)


def _seconds(run: Runner, batches: Sequence[Sequence[str]]) -> float:
    start = time.process_time()
    for batch in batches:
        run(batch)
    return max(time.process_time() - start, 1e-9)


def _peak_bytes() -> int:
    try:
        import resource
    except ImportError:  # Windows
        memory = import_extra("psutil", "benchmark").Process().memory_info()
        return getattr(memory, "peak_wset", memory.rss)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 2**10)


def _load(system: str) -> Runner:
    import spacy

    if system == SYMSPELL:
        symspell = import_extra("symspellpy", "benchmark")
        checker = symspell.SymSpell()
        checker.load_dictionary(
            str(importlib.resources.files(symspell) / "frequency_dictionary_en_82_765.txt"), 0, 1
        )
        top = symspell.Verbosity.TOP
        return lambda texts: [
            checker.lookup(w.lower(), top, include_unknown=True) for t in texts for w in t.split()
        ]
    if system == PLAIN:
        from ..batch.plain import normalize

        return normalize
    nlp = load_english() if system == ENGLISH else spacy.blank("en")
    if system in (ENGLISH, TOKENIZER):
        return lambda texts: sum(1 for _ in nlp.pipe(texts))
    steps = dict.fromkeys(("restore_case", "split_hashtags", "fix_characters"), True)
    nlp.add_pipe("unlol_normalizer", config=steps if system == ALL_STEPS else {"method": system})
    return lambda texts: [
        doc._.normalized for doc in (nlp.pipe(texts) if len(texts) > 1 else map(nlp, texts))
    ]


def memory_over_stream(path: Path, options: ReadOptions, method: str, count: int) -> list[tuple[int, float]]:
    """(messages so far, resident megabytes) along a stream, run in memory zones as a service should."""
    import spacy

    process = import_extra("psutil", "benchmark").Process()
    nlp = spacy.blank("en")
    nlp.add_pipe("unlol_normalizer", config={"method": method})
    messages: Iterator[str] = islice(read_messages(path, options), count)
    readings, done = [], 0
    while batch := list(islice(messages, ZONE_MESSAGES)):
        with nlp.memory_zone():
            done += len([doc._.normalized for doc in nlp.pipe(batch)])
        readings.append((done, process.memory_info().rss / 2**20))
    return readings


def time_command(texts: Sequence[str], method: str, job_counts: Sequence[int]) -> list[float]:
    """The seconds that `unlol normalize` takes over the texts, with each number of jobs."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "messages.txt")
        path.write_text("".join(text + "\n" for text in texts), "utf8")
        command = [sys.executable, "-m", "spacy_unlol", "normalize", str(path), "--method", method]
        seconds = []
        for jobs in job_counts:
            start = time.perf_counter()
            if subprocess.run(
                [*command, "--output", os.devnull, "--jobs", str(jobs)], check=False
            ).returncode:
                raise UnlolError("`unlol normalize` failed; its message is above.")
            seconds.append(time.perf_counter() - start)
    return seconds

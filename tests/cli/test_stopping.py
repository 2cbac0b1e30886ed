"""Signals, sent to the real command."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

# The command, after some code that prepares its process. A runner in the background has Ctrl-C ignored.
PROGRAM = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
{}
from spacy_unlol.cli import main
sys.exit(main())
"""
WHILE_A_LOCK_IS_HELD = """
from concurrent.futures import ProcessPoolExecutor
def interrupted(*arguments):
    future = submit(*arguments)
    future._condition.acquire()  # as on entering `with`, before the block protects it
    signal.raise_signal(signal.SIGTERM)
submit, ProcessPoolExecutor.submit = ProcessPoolExecutor.submit, interrupted
"""


@contextmanager
def started(*arguments, prepare=""):
    command = [sys.executable, "-c", PROGRAM.format(prepare), "normalize", *arguments]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, bufsize=0, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("name", "send", "times", "start"),
    [
        ("SIGTERM", os.kill, 1, "fork"),
        ("SIGKILL", os.kill, 1, "fork"),
        ("SIGINT", os.killpg, 20, "fork"),
        ("SIGINT", os.killpg, 1, "spawn"),
    ],
)
def test_a_signal_leaves_no_workers_and_if_possible_no_file(tmp_path, name, send, times, start):
    prepare = f"import multiprocessing; multiprocessing.set_start_method({start!r})"
    with started("--jobs", "2", "--output", tmp_path / "out.txt", prepare=prepare) as process:
        while not any(path.stat().st_size for path in tmp_path.iterdir()):
            process.stdin.write(b"see u 2morrow ppl r gr8 thx\n" * 1000)
        workers = psutil.Process(process.pid).children(recursive=True)
        for _ in range(times):
            if process.poll() is None:
                send(process.pid, getattr(signal, name))
                time.sleep(0.02)
        status = process.wait(60)
        while any(map(is_running, workers)):  # until the test's time limit
            time.sleep(0.05)
        assert len(workers) >= 2
        if name != "SIGKILL":
            assert (status, list(tmp_path.iterdir())) == (128 + getattr(signal, name), [])
            assert process.stderr.read() == b""


def test_a_signal_while_the_pools_lock_is_held(tmp_path):
    (tmp_path / "in.txt").write_text("see u\n" * 9000)
    (output := tmp_path / "out.txt").write_text("previous")
    with started(tmp_path / "in.txt", "--jobs", "2", "-o", output, prepare=WHILE_A_LOCK_IS_HELD) as process:
        assert process.wait(60) == 143
    assert (output.read_text(), len(list(tmp_path.iterdir()))) == ("previous", 2)


def test_a_signal_does_not_wait_for_the_outputs_reader(tmp_path):
    (tmp_path / "in.txt").write_text("see u\n" * 90_000)
    with started(tmp_path / "in.txt", prepare="sys.stdout = open(1, 'w')") as process:
        process.stdout.read(1)
        while psutil.Process(process.pid).status() != psutil.STATUS_SLEEPING:
            time.sleep(0.05)
        process.terminate()
        assert process.wait(60) == 143


def test_a_signal_leaves_no_temporary_sheet(tmp_path):
    prepare = f"import tempfile; tempfile.tempdir = {str(tmp_path)!r}"
    with started("--output", tmp_path / "out.xlsx", prepare=prepare) as process:
        while not any(path.stat().st_size for path in tmp_path.glob("openpyxl.*")):
            process.stdin.write(b"see u\n" * 1000)
        process.terminate()
        assert (process.wait(60), list(tmp_path.iterdir())) == (143, [])

"""The `unlol` command: arguments, progress bars and messages."""

import argparse
import io
import logging
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .. import __version__
from ..errors import UnlolError

CLOSED_PIPE, INTERRUPTED = 0, 130


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command and flag."""
    from . import adapt, benchmark, downstream, evaluate, explain, normalize, package, styles, workflow

    parser = argparse.ArgumentParser("unlol", description="Turn social-media spelling into standard English.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (normalize, explain, adapt, evaluate, downstream, styles, benchmark, workflow, package):
        module.add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return the exit status."""
    args = build_parser().parse_args(_without_kept_quotes(sys.argv[1:] if argv is None else argv))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # reports quote words that the locale may lack
    logger, handler = logging.getLogger("spacy_unlol"), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("unlol: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with _exiting_on_signals():
            status = args.run(args)
        sys.stdout.flush()
        return status or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return CLOSED_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except UnlolError as error:
        logger.error(f"error: {error}")
    except OSError as error:
        logger.error(f"error: {error}. Check the path, its permissions and the free space.")
    finally:
        logger.removeHandler(handler)
    return 1


@contextmanager
def _exiting_on_signals() -> Iterator[None]:
    """Turn a request to stop into an exit, which removes partial files and stops workers on its way out."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    handled = [
        number for number in numbers if in_main and signal.getsignal(number) == signal.SIG_DFL
    ]  # not under nohup
    for number in handled:
        signal.signal(number, lambda number, frame: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in handled:
            signal.signal(number, signal.SIG_DFL)


def _without_kept_quotes(arguments: Sequence[str]) -> Sequence[str]:
    """On Windows `spacy project run` passes a script's quotes on. project.yml quotes the command to show that."""
    if not arguments or not arguments[0].startswith('"'):
        return arguments
    return [text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text for text in arguments]

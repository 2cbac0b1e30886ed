"""The `unlol` command: arguments, progress bars and messages."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence

from .. import __version__
from ..errors import UnlolError
from .stopping import unwinding_on_signals

CLOSED_PIPE, INTERRUPTED = 0, 130


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command and flag."""
    from . import (
        adapt,
        benchmark,
        downstream,
        evaluate,
        explain,
        normalize,
        package,
        review,
        styles,
        workflow,
    )

    parser = argparse.ArgumentParser("unlol", description="Turn social-media spelling into standard English.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    everyday = (normalize, explain, review, adapt)
    for module in (*everyday, evaluate, downstream, styles, benchmark, workflow, package):
        module.add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return the exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # reports quote words that the locale may lack
    logger, handler = logging.getLogger("spacy_unlol"), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter("unlol: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with unwinding_on_signals():
            args = build_parser().parse_args(_without_kept_quotes(sys.argv[1:] if argv is None else argv))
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


def _without_kept_quotes(arguments: Sequence[str]) -> Sequence[str]:
    """On Windows `spacy project run` passes a script's quotes on. project.yml quotes the command to show that."""
    if not arguments or not arguments[0].startswith('"'):
        return arguments
    return [text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text for text in arguments]

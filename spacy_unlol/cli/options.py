"""Flags that several commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..io.dictionary import read_words
from ..methods import CONVENTIONS, METHODS
from ..normalizer.settings import SPELLING_DIALECTS


def add_command(
    commands: Any, name: str, run: Callable[[argparse.Namespace], int | None]
) -> argparse.ArgumentParser:
    """Add a command that calls `run`, whose docstring is its help, and return the command's parser."""
    parser = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
    parser.set_defaults(run=run)
    return parser


def positive(text: str) -> int:
    """A flag's value as a whole number of at least 1."""
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not {text!r}")
    return int(text)


def seed(text: str) -> int:
    """A flag's value as a seed for numpy, which takes no negative one."""
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 0, not {text!r}")
    return int(text)


def optional_path(text: str) -> Path | None:
    """A flag's value as a path, or None for the empty string that project.yml passes for an unset variable."""
    return Path(text) if text else None


def _types(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def _pair(text: str) -> list[str]:
    written, _, standard = text.rpartition("=")
    if not written or not standard:
        raise argparse.ArgumentTypeError(f"must look like WRITTEN=STANDARD, not {text!r}")
    return [written, standard]


def add_pipeline_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that choose a pipeline and its settings."""
    group = parser.add_argument_group("normalizer")
    group.add_argument(
        "--pipeline", metavar="PATH", help="a saved or installed pipeline; default: the bundled model"
    )
    group.add_argument("--method", choices=METHODS)
    group.add_argument("--encoder", metavar="FOLDER", help="the transformer's encoder; default: download it")
    group.add_argument(
        "--threshold", type=float, metavar="P", help="least confidence at which a word is changed"
    )
    group.add_argument("--keep", action="append", metavar="WORD", help="never change this word; repeatable")
    group.add_argument(
        "--override", action="append", type=_pair, metavar="WRITTEN=STANDARD", help="repeatable"
    )
    group.add_argument("--convention", choices=CONVENTIONS, help="which edits the default method makes")
    group.add_argument(
        "--skip-types",
        action="extend",
        type=_types,
        metavar="TYPE,...",
        help="kinds of edit to leave out, such as 'clipped word,contraction'; repeatable",
    )
    group.add_argument("--vocabulary", type=Path, metavar="FILE", help="your own words, one a line")
    group.add_argument("--expand-acronyms", action=argparse.BooleanOptionalAction)
    for flag, effect in (
        ("--restore-case", "give sentence starts, names and acronyms their capitals"),
        ("--split-hashtags", "write each hashtag as its words"),
        ("--fix-characters", "mend mojibake and HTML entities, and drop idle invisible marks"),
    ):
        group.add_argument(flag, action=argparse.BooleanOptionalAction, help=effect)
    group.add_argument("--spelling", choices=SPELLING_DIALECTS, help="make regional spellings this one")
    guard = group.add_mutually_exclusive_group()
    guard.add_argument("--blocklist", type=Path, metavar="FILE", help="words never produced, one a line")
    guard.add_argument("--no-blocklist", action="store_true", help="turn the slur guard off")


def pipeline_settings(args: argparse.Namespace) -> dict[str, Any]:
    """Only the settings that were given, so that a saved pipeline keeps its others."""
    settings = {
        name: getattr(args, name)
        for name in ("method", "threshold", "keep", "expand_acronyms", "convention", "skip_types")
    }
    settings |= {name: getattr(args, name) for name in ("restore_case", "split_hashtags", "fix_characters")}
    settings |= {"spelling": args.spelling, "encoder": args.encoder}
    settings["overrides"] = args.override
    settings["vocabulary"] = args.vocabulary and read_words(args.vocabulary)
    if args.no_blocklist:
        settings["blocklist"] = []
    elif args.blocklist:
        settings["blocklist"] = read_words(args.blocklist)
    return {name: value for name, value in settings.items() if value is not None}

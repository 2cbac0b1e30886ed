"""The flags that say how to read a file of messages."""

import argparse

from ..io.records import FORMATS, ReadOptions


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read a file of messages."""
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--column", metavar="NAME", help="the column or field that holds the text, such as body or data.text"
    )
    group.add_argument("--format", choices=FORMATS, help="default: by the file's suffix")
    group.add_argument("--encoding", metavar="NAME", help="default: UTF-8, or what the file marks")
    group.add_argument("--delimiter", type=_delimiter, metavar="CHAR", help="default: the header's")


def read_options(args: argparse.Namespace) -> ReadOptions:
    """What the reading flags were set to."""
    return ReadOptions(args.format, args.column or None, args.encoding, args.delimiter)


def _delimiter(text: str) -> str:
    character = "\t" if text in ("tab", "\\t") else text
    if len(character) != 1 or character in '"\r\n':
        raise argparse.ArgumentTypeError(f"must be one character or `tab`, not {text!r}")
    return character

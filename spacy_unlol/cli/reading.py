"""The flags that say how to read a file of messages."""

import argparse

from ..io.records import READ_FORMATS, ReadOptions


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say how to read a file of messages."""
    group = parser.add_argument_group("reading")
    group.add_argument(
        "--column",
        action="append",
        metavar="NAME",
        help="the column or field that holds the text, such as body or data.text; repeatable",
    )
    group.add_argument("--format", choices=READ_FORMATS, help="default: by the file's suffix")
    group.add_argument("--encoding", metavar="NAME", help="default: UTF-8, or what the file marks")
    group.add_argument("--delimiter", type=_delimiter, metavar="CHAR", help="default: the header's")
    group.add_argument(
        "--quotes",
        action=argparse.BooleanOptionalAction,
        help="whether quotation marks enclose a table's cells",
    )
    group.add_argument(
        "--sheet", metavar="NAME", help="of a workbook; default: the one with the text's column"
    )


def read_options(args: argparse.Namespace) -> ReadOptions:
    """What the reading flags were set to."""
    columns = list(dict.fromkeys(filter(None, args.column or ())))  # project.yml passes "" for none
    first = columns[0] if columns else None
    return ReadOptions(
        args.format, first, args.encoding, args.delimiter, tuple(columns[1:]), args.sheet, args.quotes
    )


def _delimiter(text: str) -> str:
    character = "\t" if text in ("tab", "\\t") else text
    if len(character) != 1 or character in '"\r\n':
        raise argparse.ArgumentTypeError(f"must be one character or `tab`, not {text!r}")
    return character

"""`unlol styles`."""

import argparse
from pathlib import Path
from typing import Any

from ..io.records import read_authored
from ..progress import progress
from .options import add_command, add_pipeline_flags, pipeline_settings, positive
from .reading import add_reading_flags, read_options


def add_commands(commands: Any) -> None:
    """Add `styles` to the parser's commands."""
    parser = add_command(commands, "styles", styles)
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a table or JSON Lines of authors and messages"
    )
    parser.add_argument("--author-column", default="author", metavar="NAME")
    parser.add_argument("--styles", type=positive, default=10, metavar="K")
    parser.add_argument("--output", "-o", type=Path, default=Path("styles"), metavar="FOLDER")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--no-escape", action="store_true", help="leave cells that look like formulas as they are"
    )
    add_reading_flags(parser)
    add_pipeline_flags(parser)


def styles(args: argparse.Namespace) -> None:
    """Find the sets of spelling habits that authors use together."""
    from ..analysis.report import write_report
    from ..analysis.styles import find_styles

    rows = progress(
        read_authored(args.file, args.author_column, read_options(args)), "Normalizing", " messages"
    )
    result = find_styles(rows, args.styles, seed=args.seed, pipeline=args.pipeline, **pipeline_settings(args))
    write_report(result, args.output, not args.no_escape)
    for number, style in enumerate(result.styles, 1):
        print(f"{number}. {' '.join(rule for rule, _ in style.rules)}\n   {', '.join(style.examples)}")

"""`unlol normalize`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.records import FORMATS, open_source, text_source
from ..progress import progress
from .options import add_command, add_pipeline_flags, pipeline_settings, positive
from .reading import add_reading_flags, read_options
from .stopping import stopping_at_once


def add_commands(commands: Any) -> None:
    """Add `normalize` to the parser's commands."""
    parser = add_command(commands, "normalize", normalize)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="default, or `-`: standard input")
    parser.add_argument("--text", help="normalize this text instead of a file")
    parser.add_argument("--jobs", type=positive, default=1, metavar="N", help="number of processes")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to share the files out on")
    group = parser.add_argument_group("writing")
    group.add_argument("--output", "-o", type=Path, metavar="FILE", help="for several files, a folder")
    group.add_argument(
        "--to", choices=[*FORMATS, "html"], help="default: by the output's suffix, else as the input"
    )
    group.add_argument("--edits", action="store_true", help="add a norm_edits field")
    group.add_argument("--new-column", default="normalized", metavar="NAME")
    group.add_argument(
        "--no-escape", action="store_true", help="leave cells that look like formulas as they are"
    )
    group.add_argument(
        "--keep-bad-rows", action="store_true", help="report and copy a bad row instead of stopping"
    )
    add_reading_flags(parser)
    add_pipeline_flags(parser)


@stopping_at_once()
def normalize(args: argparse.Namespace) -> None:
    """Normalize text, CSV, TSV, JSON or Parquet, plain or compressed."""
    from ..batch.files import BATCH_RECORDS, WriteOptions, normalize_source, outputs_in_folder
    from ..batch.spec import NormalizerSpec
    from ..batch.workers import local_workers

    if args.text is not None and args.files:
        raise UnlolError("Give either a file or --text, not both.")
    spec = NormalizerSpec(args.pipeline, pipeline_settings(args)).current()
    writing = WriteOptions(args.to, args.new_column, args.edits, not args.no_escape, args.keep_bad_rows)
    if args.scheduler:
        from ..batch.cluster import normalize_files

        normalize_files(
            outputs_in_folder(args.files, args.output, args.to),
            args.scheduler,
            spec,
            read_options(args),
            writing,
        )
        return
    path = args.files[0] if args.files and args.files != [Path("-")] else None
    outputs: dict[Any, Any] = (
        outputs_in_folder(args.files, args.output, args.to) if len(args.files) > 1 else {path: args.output}
    )
    for path, output in outputs.items():
        typed = path is None and args.text is None and sys.stdin.isatty()
        quiet = typed or (output is None and sys.stdout.isatty())  # a bar would get among the lines
        source = (
            open_source(path, read_options(args)) if args.text is None else text_source("--text", args.text)
        )
        with local_workers(spec, 1 if typed else args.jobs) as workers:
            normalize_source(
                source,
                output,
                workers,
                writing,
                batch_records=1 if typed else BATCH_RECORDS,
                watch=iter if quiet else lambda rows: progress(rows, "Normalizing", " rows"),
            )

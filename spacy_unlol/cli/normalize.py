"""`unlol normalize`."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.records import FORMATS, text_source
from ..progress import progress
from .options import add_command, add_pipeline_flags, pipeline_settings, positive
from .reading import add_reading_flags, read_options
from .stopping import stopping_at_once


def add_commands(commands: Any) -> None:
    """Add `normalize` to the parser's commands."""
    parser = add_command(commands, "normalize", normalize)
    parser.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="or a folder; default, or `-`: standard input"
    )
    parser.add_argument("--text", help="normalize this text instead of a file")
    parser.add_argument("--jobs", type=positive, default=1, metavar="N", help="number of processes")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="a Dask scheduler to share the files out on")
    group = parser.add_argument_group("writing")
    group.add_argument("--output", "-o", metavar="FILE", help="for several files, a folder")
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
    """Normalize text, Markdown, CSV, TSV, JSON, Parquet or Excel workbooks, plain or compressed."""
    from ..batch.files import WriteOptions, normalize_file, normalize_source
    from ..batch.outputs import check_list_is_safe, outputs_in_folder
    from ..batch.spec import NormalizerSpec
    from ..batch.streaming import BATCH_RECORDS
    from ..batch.workers import local_workers

    if args.text is not None and args.files:
        raise UnlolError("Give either a file or --text, not both.")
    spec = NormalizerSpec(args.pipeline, pipeline_settings(args)).current()
    writing = WriteOptions(args.to, args.new_column, args.edits, not args.no_escape, args.keep_bad_rows)
    reading, output = read_options(args), Path(args.output) if args.output else None
    files = [] if args.files == [Path("-")] else args.files
    # A glob may match just one file, and its output belongs in the folder all the same.
    to_folder = output and (output.is_dir() or args.output.endswith(("/", os.sep)))
    outputs: dict[Any, Any] = {files[0] if files else None: output}
    if args.scheduler or len(files) > 1 or to_folder or any(path.is_dir() for path in files):
        outputs = outputs_in_folder(files, output, args.to)
    for words in filter(None, (args.vocabulary, args.blocklist)):
        check_list_is_safe(words, outputs.values())
    if args.scheduler:
        from ..batch.cluster import normalize_files

        normalize_files(outputs, args.scheduler, spec, reading, writing)
        return
    typed = not files and args.text is None and sys.stdin.isatty()
    quiet = typed or (output is None and sys.stdout.isatty())  # a bar would get among the lines
    running: dict[str, Any] = {
        "batch_records": 1 if typed else BATCH_RECORDS,
        "watch": iter if quiet else lambda rows: progress(rows, "Normalizing", " rows"),
    }
    with local_workers(spec, 1 if typed else args.jobs) as workers:
        if args.text is not None:
            normalize_source(text_source("--text", args.text), output, workers, writing, **running)
            return
        for path, own_output in outputs.items():
            normalize_file(path, own_output, workers, reading, writing, **running)

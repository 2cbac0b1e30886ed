"""`unlol review`."""

import argparse
import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.compression import suffix_of
from ..io.lines import without_surrogates
from ..io.output import is_same_file, open_output
from ..io.records import ReadOptions, corpus_files, open_source
from ..io.review_page import write_review_page
from ..io.review_table import write_review_table
from ..progress import progress
from .options import add_command, add_pipeline_flags, pipeline_settings, positive
from .reading import add_reading_flags, read_options
from .stopping import stopping_at_once

REVIEW_SUFFIXES = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".tab": "tsv",
    ".txt": "tsv",
    ".html": "html",
    ".htm": "html",
}

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `review` to the parser's commands."""
    parser = add_command(commands, "review", review)
    parser.add_argument(
        "corpus",
        nargs="+",
        type=Path,
        metavar="CORPUS",
        help="files or folders of messages; `-`: standard input",
    )
    parser.add_argument("--jobs", type=positive, default=1, metavar="N", help="number of processes")
    group = parser.add_argument_group("writing")
    group.add_argument("--output", "-o", type=Path, metavar="FILE", help="default: standard output")
    group.add_argument(
        "--to", choices=("csv", "tsv", "html"), help="default: by the output's suffix, else csv"
    )
    group.add_argument(
        "--no-escape", action="store_true", help="leave cells that look like formulas as they are"
    )
    group.add_argument("--keep-bad-rows", action="store_true", help="report a bad row and go on without it")
    add_reading_flags(parser)
    add_pipeline_flags(parser)


@stopping_at_once()
def review(args: argparse.Namespace) -> None:
    """List a corpus's distinct edits and variant spellings, in a table to correct and give to `adapt --words`."""
    from ..analysis.review.rows import review_rows, tally_corpus
    from ..batch.outputs import check_list_is_safe
    from ..batch.spec import NormalizerSpec
    from ..batch.workers import local_workers

    format = args.to or REVIEW_SUFFIXES.get(suffix_of(args.output) or ".csv")
    if not format:
        raise UnlolError(
            f"A review is written as .csv, .tsv or .html, not as {args.output}. Rename it, or set --to."
        )
    files = [file for path in args.corpus for file in ([None] if path == Path("-") else corpus_files(path))]
    if any(is_same_file(file, args.output) for file in files):
        raise UnlolError("The output would overwrite a file of the corpus. Give --output another place.")
    for words in filter(None, (args.vocabulary, args.blocklist)):
        check_list_is_safe(words, [args.output])
    spec = NormalizerSpec(args.pipeline, pipeline_settings(args)).current()
    texts = _messages(files, read_options(args), args.keep_bad_rows)
    # The output is opened first, so that a bad path fails before the long part.
    with open_output(args.output) as stream:
        with local_workers(spec, args.jobs) as workers:
            tally = tally_corpus(progress(texts, "Reviewing", " messages"), workers)
        rows = review_rows(tally, spec.load())
        if format == "html":
            write_review_page(stream, rows)
        else:
            write_review_table(stream, rows, "\t" if format == "tsv" else ",", not args.no_escape)
    logger.info(
        f"{tally.messages:,} messages: {len(tally.edits):,} distinct edits and "
        f"{len(rows) - len(tally.edits):,} suggestions."
    )


def _messages(files: Sequence[Path | None], options: ReadOptions, past_bad_rows: bool) -> Iterator[str]:
    for file in files:
        source = open_source(file, options)
        hint = "--keep-bad-rows goes on without such rows."
        for record in source.records if past_bad_rows else source.good_records(hint):
            if record.problem:
                logger.warning(f"{source.describe(record)} The row is left out.")
            yield from (without_surrogates(text) for text in record.texts if text and text.strip())

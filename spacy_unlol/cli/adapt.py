"""`unlol adapt`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..io.labelled import read_edited
from ..io.learned import FILE, read_learned
from ..io.records import read_messages
from ..progress import progress
from .options import add_command, optional_path, seed
from .reading import add_reading_flags, read_options

if TYPE_CHECKING:
    from ..training.adaptation.adapt import Adaptation

SHOWN = 8


def add_commands(commands: Any) -> None:
    """Add `adapt` to the parser's commands."""
    parser = add_command(commands, "adapt", adapt)
    parser.add_argument(
        "corpus", type=Path, metavar="CORPUS", help="a file or folder of messages; no labels needed"
    )
    parser.add_argument(
        "--output", "-o", type=Path, required=True, metavar="DIR", help="where to save the pipeline"
    )
    parser.add_argument(
        "--pipeline", metavar="BASE", help="the pipeline to start from; default: the bundled model"
    )
    parser.add_argument(
        "--labelled", type=optional_path, metavar="FILE", help="labelled messages, to refine the rankers"
    )
    parser.add_argument(
        "--words", type=optional_path, metavar="FILE", help=f"your corrected table of `review`, or {FILE}"
    )
    parser.add_argument("--seed", type=seed, default=0)
    add_reading_flags(parser)


def adapt(args: argparse.Namespace) -> None:
    """Teach the model a field's words and spellings from its unlabelled messages."""
    from ..batch.spec import NormalizerSpec
    from ..training.adaptation.step import adapt_pipeline

    model = NormalizerSpec(args.pipeline).normalized
    labelled = read_edited(args.labelled, model=model) if args.labelled else []
    given = read_learned(args.words) if args.words else None
    texts = progress(read_messages(args.corpus, read_options(args)), "Reading", " messages")
    result = adapt_pipeline(
        texts, args.output, base=args.pipeline, labelled=labelled, given=given, seed=args.seed
    )
    print_report(result, args.output)


def print_report(result: "Adaptation", output: Path) -> None:
    """What was read and learned, and where it is."""
    words, spellings = result.learned
    print(f"Read {result.lines:,} distinct lines of English, with {result.words:,} words.")
    pairs = [f"{spelling} -> {form}" for spelling, (form, _) in spellings.items()]
    for name, found in (("Words learned", list(words)), ("Spellings learned", pairs)):
        print(
            f"{name}: {len(found):,}"
            + f" ({', '.join(found[:SHOWN])}{', ...' * (len(found) > SHOWN)})" * bool(found)
        )
    if result.corrections.forms:
        print(f"Corrections from your table, which always apply: {len(result.corrections.forms):,}")
    if result.labelled:
        print(f"The rankers were refined on {result.labelled:,} labelled messages.")
    print(*result.remarks, f"Saved the pipeline to {output}.", sep="\n")
    print(f"What it learned is in {output / FILE}. To see and correct all its edits, use `unlol review`.")

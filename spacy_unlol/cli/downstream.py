"""`unlol downstream`."""

import argparse
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.labelled import read_tagged
from .options import add_command
from .tables import aligned


def add_commands(commands: Any) -> None:
    """Add `downstream` to the parser's commands."""
    parser = add_command(commands, "downstream", downstream)
    parser.add_argument("--tags", type=Path, metavar="FILE", help="a word a line, with its Twitter tag last")
    parser.add_argument(
        "--entities", type=Path, metavar="FILE", help="the same with W-NUT 2017's entity tags"
    )
    parser.add_argument("--model", metavar="NAME", help="a spaCy pipeline; default: en_core_web_sm")


def downstream(args: argparse.Namespace) -> None:
    """Score a spaCy pipeline's tags and entities on tweets, without the normalizer and with it."""
    from ..analysis.downstream import arrangements, entity_f1, tagging_accuracy
    from ..analysis.english import load_english
    from ..pipeline.loading import load_any_pipeline

    given = (("tagging", tagging_accuracy, args.tags), ("entity F1", entity_f1, args.entities))
    measures = {name: (score, read_tagged(path, last=True)) for name, score, path in given if path}
    if not measures:
        raise UnlolError("There is nothing to score. Give --tags, --entities or both.")
    nlp = load_any_pipeline(args.model) if args.model else load_english()
    rows = [
        [stage, *(f"{100 * score(nlp, messages):.2f}" for score, messages in measures.values())]
        for stage in arrangements(nlp)
    ]
    print(*aligned([["pipeline", *measures], *rows]), sep="\n")

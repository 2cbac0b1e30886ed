"""The `fit-weights` command."""

import argparse
import logging
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from .options import add_command, optional_path
from .tables import aligned

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `fit-weights` to the parser's commands."""
    parser = add_command(commands, "fit-weights", fit_weights)
    parser.add_argument("config", type=Path, help="of the graph or the syllable method")
    parser.add_argument(
        "--labelled", type=optional_path, required=True, metavar="FILE", help="the messages to fit to"
    )
    parser.add_argument(
        "--pipeline", metavar="PATH", help="one that has the method; default: the bundled model"
    )
    parser.add_argument("--output", type=Path, required=True, metavar="NEW_CONFIG", help="for `unlol train`")


def fit_weights(args: argparse.Namespace) -> None:
    """Training: fit the graph or syllable method's weights to labelled messages, and write a new config."""
    from ..training.weights.step import fit_config

    if not args.labelled:
        raise UnlolError(
            "The weights are fitted to labels. Give a file of them with --labelled, "
            "or to `spacy project run` with --vars.labelled."
        )
    before, after = fit_config(args.config, args.labelled, args.pipeline, args.output)
    rows = [(name, f"{value:.2f}", f"{after.get(name, value):.2f}") for name, value in before.items()]
    print(*aligned([("weight", "config", "fitted"), *rows]), sep="\n")
    if unfitted := [name for name in before if name not in after]:
        logger.info(f"The data says nothing about these, which keep their values: {', '.join(unfitted)}.")
    logger.info(f"Saved the config to {args.output}.")

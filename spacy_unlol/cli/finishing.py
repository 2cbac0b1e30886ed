"""`unlol finishing`."""

import argparse
import logging
from pathlib import Path
from typing import Any

from ..en import BUNDLED_MODEL, WORD_LIST
from .options import add_command, positive, seed

TRUECASER_EXAMPLES = 12_000_000

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `finishing` to the parser's commands."""
    parser = add_command(commands, "finishing", train_models)
    parser.add_argument(
        "corpora", type=Path, nargs="+", metavar="CORPUS", help="files or folders of messages"
    )
    for flag, meaning in (
        ("--prose", "edited text, which counts more"),
        ("--names", "lists of words and names in their standard case"),
        ("--held-out", "messages to keep out of training"),
    ):
        parser.add_argument(flag, type=Path, nargs="+", default=[], metavar="PATH", help=meaning)
    parser.add_argument(
        "--hashtags",
        type=Path,
        metavar="FILE",
        help="lines of `hashtag TAB reading`; without, the segmenter stays",
    )
    parser.add_argument("--word-list", type=Path, default=WORD_LIST, metavar="FILE", help="as for `lexicon`")
    parser.add_argument(
        "--examples",
        type=positive,
        default=TRUECASER_EXAMPLES,
        metavar="N",
        help="words for the truecaser to learn from",
    )
    parser.add_argument("--seed", type=seed, default=0)
    parser.add_argument(
        "--model",
        type=Path,
        required=True,
        metavar="FOLDER",
        help=f"where to save them: a pipeline's unlol_normalizer, or spacy_unlol/en/{BUNDLED_MODEL.name}",
    )


def train_models(args: argparse.Namespace) -> None:
    """Training: train the models of `restore_case` and `split_hashtags`."""
    from ..training.finishing.step import FinishingData, train_finishing

    data = FinishingData(args.corpora, args.prose, args.held_out, args.names, args.hashtags, args.word_list)
    train_finishing(data, args.model, args.examples, args.seed)
    logger.info(f"Saved to {args.model}.")

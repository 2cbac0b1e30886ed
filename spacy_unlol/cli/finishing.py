"""`unlol finishing` and `unlol score-finishing`."""

import argparse
import logging
from pathlib import Path
from typing import Any

from ..en import BUNDLED_MODEL, WORD_LIST
from ..errors import UnlolError
from .options import add_command, positive, seed
from .tables import aligned

TRUECASER_EXAMPLES = 12_000_000

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `finishing` and `score-finishing` to the parser's commands."""
    scoring = add_command(commands, "score-finishing", score_steps)
    for flag, meaning in (
        ("--capitals", "well-cased messages"),
        ("--hashtags", "lines of `hashtag TAB reading`"),
        ("--entities", "a word a line, with its entity tag last; needs en_core_web_sm"),
    ):
        scoring.add_argument(flag, type=Path, nargs="+", default=[], metavar="FILE", help=meaning)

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


def score_steps(args: argparse.Namespace) -> None:
    """Score the bundled `restore_case` and `split_hashtags`, and what capitals do for entities."""
    from ..analysis import finishing
    from ..io.hashtag_lists import read_hashtags
    from ..io.labelled import read_tagged
    from ..io.records import read_messages
    from ..pipeline.loading import load_normalizer

    figures = []
    for path in args.capitals:
        normalizer, texts = load_normalizer(None, {"restore_case": True}), list(read_messages(path))
        figures.append((f"{path.name}: F1 of capitals", 100 * finishing.capital_f1(normalizer, texts)))
        figures.append((f"{path.name}: edits per 1,000 words", finishing.edit_rate(normalizer, texts)))
    for path in args.hashtags:
        accuracy = finishing.hashtag_accuracy(
            load_normalizer(None, {"split_hashtags": True}), read_hashtags(path)
        )
        figures.append((f"{path.name}: hashtags right", 100 * accuracy))
    if sets := [read_tagged(path, last=True) for path in args.entities]:
        for name, restores in (("default settings", False), ("restore_case", True)):
            written, lower = finishing.rewritten_entity_f1(sets, {"restore_case": restores})
            figures.append((f"entity F1 as written, {name}", 100 * written))
            figures.append((f"entity F1 in lower case, {name}", 100 * lower))
    if not figures:
        raise UnlolError("There is nothing to score. Give --capitals, --hashtags or --entities.")
    print(*aligned([[name, f"{figure:.2f}"] for name, figure in figures]), sep="\n")

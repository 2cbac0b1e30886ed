"""The steps that project.yml runs."""

import argparse
import json
import logging
from pathlib import Path
from typing import Any

from ..en import BUNDLED_MODEL
from ..errors import UnlolError
from ..io.atomic import replacing
from ..io.records import read_messages
from ..progress import progress
from . import finishing, fit_weights
from .adapt import print_report
from .options import add_command, optional_path, positive, seed
from .reading import add_reading_flags, read_options

DEMONSTRATION_WORDS, OWN_MODEL_WORDS = 5000, 10_000_000

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `lexicon`, `lm`, `seek`, `train`, `fit-weights`, `finishing` and `bundle` to the parser's commands."""
    lexicon = add_command(commands, "lexicon", build_lexicon)
    lexicon.add_argument("corpus", type=Path, help="a file or folder of messages")
    lexicon.add_argument(
        "--word-list", type=optional_path, help="standard words, one a line; default: from SCOWL"
    )
    lexicon.add_argument("--min-count", type=positive, default=3, help="least count of a standard word")
    lexicon.add_argument("--seed", type=int, default=0)
    add_reading_flags(lexicon)

    lm = add_command(commands, "lm", build_language_model)
    lm.add_argument("--order", type=positive, default=3)
    lm.add_argument(
        "--prune",
        type=int,
        nargs="+",
        default=[0, 2, 2],
        metavar="N",
        help="for each order, drop n-grams seen at most N times",
    )
    lm.add_argument("--clean-only", action="store_true", help="use only messages without noisy words")
    lm.add_argument("--use", type=optional_path, metavar="FILE", help="your own ARPA file or KenLM binary")

    seek = add_command(commands, "seek", seek_messages)
    seek.add_argument(
        "files", type=Path, nargs="+", metavar="FILE", help="labelled data; only its words are used"
    )
    seek.add_argument("--output", type=Path, required=True, help="the file for `train --messages`")
    seek.add_argument("--seed", type=seed, default=0)

    train = add_command(commands, "train", train_method)
    train.add_argument("config", type=Path)
    train.add_argument("--output", type=Path, required=True, help="where to save the pipeline")
    train.add_argument(
        "--base", type=optional_path, help="the pipeline to add a method to; not for UNLOL itself"
    )
    train.add_argument(
        "--labelled", type=optional_path, help="training data for ensemble, crf and transformer"
    )
    train.add_argument("--if-labelled", action="store_true", help="without labels, copy the base pipeline")
    train.add_argument(
        "--start",
        choices=("bundled", "none"),
        default="none",
        help="`bundled` adapts the bundled ensemble to the corpus and the labels, in place of training a new one",
    )
    train.add_argument("--cased", type=optional_path, help="the labelled messages again, with their capitals")
    train.add_argument("--dev", type=optional_path, nargs="*", default=[], help="labelled data to tune on")
    train.add_argument("--tagged", type=optional_path, help="a file or folder of `word TAB tag` data")
    train.add_argument(
        "--dictionary", type=optional_path, action="append", default=[], help="lines of `spelling TAB form`"
    )
    train.add_argument(
        "--data", type=optional_path, metavar="FOLDER", help="holds the files of a config's [data]"
    )
    train.add_argument("--word-list", type=optional_path, help="as for `lexicon`; the ensemble reads it too")
    train.add_argument("--messages", type=Path, help="train UNLOL on these, in place of the corpus's sample")
    train.add_argument("--untrained", type=Path, help="also save UNLOL as it is before training")
    train.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="override a config value"
    )
    for step in (lexicon, lm, seek, train):
        step.add_argument("--work", type=Path, default=Path("training"), help="the steps' shared folder")

    fit_weights.add_commands(commands)
    finishing.add_commands(commands)

    bundle = add_command(commands, "bundle", bundle_model)
    bundle.add_argument(
        "pipelines", type=Path, nargs="+", metavar="PIPELINE", help="built on one UNLOL pipeline"
    )
    bundle.add_argument("--output", type=Path, default=BUNDLED_MODEL)
    bundle.add_argument("--force", action="store_true", help="bundle a pipeline that lacks some methods")


def build_lexicon(args: argparse.Namespace) -> None:
    """Training: count a corpus's words and sort them into standard and noisy."""
    from ..training.work_folder import WorkFolder

    messages = progress(read_messages(args.corpus, read_options(args)), "Reading", " messages")
    lexicon = WorkFolder(args.work).build_lexicon(
        messages, word_list=args.word_list, min_count=args.min_count, seed=args.seed
    )
    logger.info(f"{lexicon.total:,} tokens, {len(lexicon.standard):,} standard words.")
    if lexicon.total < DEMONSTRATION_WORDS:
        logger.warning(
            "This is a demonstration: the corpus is far too small to learn from. "
            "For your own, run: spacy project run train . --vars.corpus PATH"
        )
    if lexicon.total < OWN_MODEL_WORDS:
        logger.warning(
            f"The corpus is too small for a model of its own, which needs about {OWN_MODEL_WORDS:,} words: "
            "UNLOL trained on it alone may do more harm than good. Use the bundled model adapted to it, "
            "as `unlol adapt` and by default the workflow make it."
        )


def build_language_model(args: argparse.Namespace) -> None:
    """Training: estimate the language model, bigram counts and word vectors."""
    from ..training.work_folder import WorkFolder

    logger.info("Estimating the language model.")
    WorkFolder(args.work).build_language_model(
        order=args.order, prune=args.prune, clean_only=args.clean_only, own_model=args.use
    )


def seek_messages(args: argparse.Namespace) -> None:
    """Training: choose the corpus's messages that hold a benchmark's noisy words, as the UNLOL paper does."""
    from ..io.labelled import read_labelled
    from ..text.words import keys_of
    from ..training.work_folder import WorkFolder

    messages = [message for path in args.files for message in read_labelled(path)]
    keys = {key for message in messages for key in keys_of(message.words)}
    lines = WorkFolder(args.work).messages_with(keys, args.seed)
    if not lines:
        raise UnlolError(
            "The corpus has none of these files' noisy words. Give other files or more messages."
        )
    with replacing(args.output) as scratch:
        scratch.write_bytes(b"".join(lines))
    logger.info(f"Saved {len(lines):,} messages to {args.output}.")


def train_method(args: argparse.Namespace) -> None:
    """Training: train the method that a config describes, and save a pipeline."""
    from ..training.data import TrainingFiles
    from ..training.train import train
    from ..training.work_folder import WorkFolder

    dev, dictionaries = ([path for path in paths if path] for paths in (args.dev, args.dictionary))
    adaptation = train(
        args.config,
        WorkFolder(args.work),
        args.output,
        TrainingFiles(
            args.labelled, args.cased, dev, args.tagged, dictionaries, args.word_list, args.data or Path()
        ),
        overrides=dict(map(_override, args.set)),
        messages=args.messages,
        base=args.base,
        if_labelled=args.if_labelled,
        untrained=args.untrained,
        from_bundled=args.start == "bundled",
    )
    if adaptation:
        print_report(adaptation, args.output)
        return
    logger.info(f"Saved the pipeline to {args.output}.")


def _override(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def bundle_model(args: argparse.Namespace) -> None:
    """Training: join pipelines' methods into the model that ships with this package."""
    from ..training.bundle import bundle

    bundle(args.pipelines, args.output, force=args.force)
    logger.info(f"Saved the model to {args.output}.")

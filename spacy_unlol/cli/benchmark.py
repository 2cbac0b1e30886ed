"""`unlol benchmark`."""

import argparse
import logging
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.records import read_messages
from ..methods import METHODS
from .options import add_command, positive
from .reading import add_reading_flags, read_options
from .tables import aligned

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `benchmark` to the parser's commands."""
    parser = add_command(commands, "benchmark", benchmark)
    parser.add_argument("corpus", type=Path, help="messages that the model has not seen")
    parser.add_argument("--messages", type=positive, default=3000, metavar="N", help="how many to time")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=["ensemble"])
    parser.add_argument("--stream", type=positive, metavar="N", help="instead, follow memory over N messages")
    parser.add_argument(
        "--jobs", type=positive, metavar="N", help="instead, time `unlol normalize` on 1 and N jobs"
    )
    add_reading_flags(parser)


def benchmark(args: argparse.Namespace) -> None:
    """Measure speed and memory beside spaCy's tokenizer, en_core_web_sm and symspellpy."""
    from ..analysis import benchmark as measuring

    if args.stream:
        readings = measuring.in_fresh_process(
            measuring.memory_over_stream, args.corpus, read_options(args), args.methods[0], args.stream
        )
        shown = readings[:: -max(len(readings) // 10, 1)][::-1]
        print(
            *aligned([["messages", "MB"], *([f"{done:,}", f"{size:.0f}"] for done, size in shown)]), sep="\n"
        )
        return
    texts = list(islice(read_messages(args.corpus, read_options(args)), args.messages))
    if not texts:
        raise UnlolError(f"{args.corpus} holds no messages. Check the path and --column.")
    if args.jobs:
        one, many = measuring.time_command(texts, args.methods[0], (1, args.jobs))
        print(
            f"{len(texts):,} messages: {one:.1f} s on 1 job, "
            f"{many:.1f} s on {args.jobs} ({one / many:.2f} times as fast)"
        )
        return
    rows = [
        [
            "system",
            "words/s, first pass",
            "words/s, warm",
            "tokenizer passes",
            "latency, ms",
            "times batch",
            "first result, s",
            "peak MB",
        ]
    ]
    words = sum(len(text.split()) for text in texts)
    tokenizer = measuring.in_fresh_process(measuring.measure, measuring.TOKENIZER, texts)
    for system in (
        *args.methods,
        measuring.ALL_STEPS,
        measuring.PLAIN,
        measuring.TOKENIZER,
        measuring.ENGLISH,
        measuring.SYMSPELL,
    ):
        try:
            first, warm, ready, peak = (
                tokenizer
                if system == measuring.TOKENIZER
                else measuring.in_fresh_process(measuring.measure, system, texts)
            )
            latency = measuring.in_fresh_process(measuring.latency, system, texts)
        except UnlolError as error:
            logger.warning(f"Skipping {system}: {error}")
            continue
        speeds = [
            f"{first:,.0f}",
            f"{warm:,.0f}",
            f"{tokenizer.first_pass / first:.1f}",
            f"{1000 * latency:.2f}",
            f"{latency * len(texts) * first / words:.1f}",
        ]
        rows.append([system, *speeds, f"{ready:.2f}", f"{peak:.0f}"])
    print(*aligned(rows), sep="\n")

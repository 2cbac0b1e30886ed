"""`unlol evaluate`."""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import UnlolError
from ..io.labelled import LABELLED_FORMATS, Labelled, read_labelled
from .options import add_command, add_pipeline_flags, pipeline_settings, positive
from .tables import aligned

if TYPE_CHECKING:
    from ..normalizer.normalizer import Normalizer


def add_commands(commands: Any) -> None:
    """Add `evaluate` to the parser's commands."""
    parser = add_command(commands, "evaluate", evaluate)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--format", choices=LABELLED_FORMATS, help="default: by the file's first lines")
    parser.add_argument("--encoding", metavar="NAME")
    parser.add_argument(
        "--curve", action="store_true", help="scores over the threshold, and the calibration error"
    )
    parser.add_argument("--errors", type=positive, metavar="N", help="the N commonest errors; for dev data")
    parser.add_argument(
        "--types", action="store_true", help="scores for each of the CRF method's correction types"
    )
    add_pipeline_flags(parser)


def evaluate(args: argparse.Namespace) -> None:
    """Score a normalizer on LexNorm, MultiLexNorm, W-NUT 2015 or LWWL11 files."""
    from ..analysis import evaluation
    from ..normalizer.metrics import tally
    from ..pipeline.loading import load_normalizer
    from ..training.threshold import threshold_curve

    datasets = [(path, read_labelled(path, args.format, args.encoding)) for path in args.files]
    normalizer = load_normalizer(args.pipeline, pipeline_settings(args))
    for path, messages in datasets:
        outputs = evaluation.predict(normalizer, messages)
        free = tally(messages, outputs)
        with_targets = tally(messages, evaluation.predict(normalizer, messages, with_targets=True))
        print(f"{path}: {len(messages):,} messages, {free.needed:,} words to change")
        figures = {
            "precision": free.precision,
            "recall": free.recall,
            "F1": free.f1,
            "ERR": free.error_reduction,
            "accuracy, words given": with_targets.accuracy,
            "precision, words given": with_targets.precision,
        }
        _show([[name, *_percent(value)] for name, value in figures.items()])
        if args.curve:
            curve = threshold_curve(normalizer, messages, [step / 10 for step in range(1, 10)])
            rows = [
                [str(t), *_percent(s.precision, s.recall, s.f1, s.error_reduction)] for t, s in curve.items()
            ]
            _show([["threshold", "precision", "recall", "F1", "ERR"], *rows])
            print(f"  calibration error: {evaluation.calibration_error(normalizer, messages):.3f}")
        if args.errors:
            _show_errors(messages, outputs, args.errors)
        if args.types:
            _show_types(normalizer, messages, outputs)


def _percent(*values: float) -> list[str]:
    return [f"{100 * value:.2f}" for value in values]


def _show(rows: Sequence[Sequence[str]]) -> None:
    print(*("  " + line for line in aligned(rows)), sep="\n")


def _show_errors(messages: Sequence[Labelled], outputs: Sequence[list[str]], count: int) -> None:
    from ..analysis.evaluation import errors

    found = errors(messages, outputs)
    _show([[kind, str(n)] for kind, n in Counter(error[0] for error in found).most_common()])
    _show(
        [
            ["error", "written", "output", "gold", "times"],
            *([*e, str(n)] for e, n in Counter(found).most_common(count)),
        ]
    )


def _show_types(normalizer: "Normalizer", messages: Sequence[Labelled], outputs: Sequence[list[str]]) -> None:
    from ..analysis.evaluation import scores_by_type
    from ..methods.crf.method import CrfMethod

    if not isinstance(normalizer.method, CrfMethod):
        raise UnlolError("--types scores the CRF method's correction types. Add --method crf.")
    rows = [
        [kind, str(tagged.needed), *_percent(tagged.precision, tagged.recall, tagged.f1, corrected.f1)]
        for kind, (tagged, corrected) in scores_by_type(normalizer.method, messages, outputs).items()
    ]
    _show([["type", "words", "type precision", "type recall", "type F1", "correction F1"], *rows])

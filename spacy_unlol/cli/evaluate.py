"""`unlol evaluate`."""

import argparse
import logging
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import UnlolError
from ..io.edited import Edited
from ..io.labelled import (
    LABELLED_FORMATS,
    TEXT_FORMATS,
    Labelled,
    labelled_format,
    read_edited,
    read_labelled,
    restore_case,
)
from ..io.records import ReadOptions, read_messages
from ..io.typos import WRONG, read_parallel
from .options import add_command, add_pipeline_flags, pipeline_settings, positive
from .tables import aligned

if TYPE_CHECKING:
    from ..normalizer.normalizer import Normalizer

THRESHOLDS = [step / 10 for step in range(1, 10)]

logger = logging.getLogger("spacy_unlol")


def add_commands(commands: Any) -> None:
    """Add `evaluate` to the parser's commands."""
    parser = add_command(commands, "evaluate", evaluate)
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--format", choices=LABELLED_FORMATS, help="default: by the file's first lines")
    parser.add_argument("--encoding", metavar="NAME")
    parser.add_argument(
        "--curve", action="store_true", help="scores over the threshold, and the calibration error"
    )
    parser.add_argument("--stages", action="store_true", help="how many right forms each stage loses")
    parser.add_argument("--errors", type=positive, metavar="N", help="the N commonest errors; for dev data")
    parser.add_argument(
        "--types", action="store_true", help="scores for each of the CRF method's correction types"
    )
    parser.add_argument(
        "--clean", action="store_true", help="the files hold good text: count the edits made in it"
    )
    parser.add_argument("--lower", action="store_true", help="with --clean, put the text in lower case first")
    parser.add_argument("--column", metavar="NAME", help="with --clean, the column that holds the text")
    parser.add_argument(
        "--cased", type=Path, metavar="FILE", help="the messages again, to take their capitals from"
    )
    add_pipeline_flags(parser)


def evaluate(args: argparse.Namespace) -> None:
    """Score a normalizer on labelled messages, on parallel lines of typos, or on text that should stay."""
    from ..pipeline.loading import load_normalizer

    if args.lower and not args.clean:
        raise UnlolError("--lower goes with --clean.")
    if args.stages and args.clean:
        raise UnlolError("--stages needs labelled messages. Leave --clean out.")
    reports = [_read(path, args) for path in args.files]
    if args.cased:
        if any(report is not _report_words for report, _ in reports):
            raise UnlolError("--cased goes with files that have one word a line, such as MultiLexNorm's.")
        cased = read_labelled(args.cased)
        reports = [(report, _with_capitals(messages, cased)) for report, messages in reports]
    normalizer = load_normalizer(args.pipeline, pipeline_settings(args))
    for path, (report, messages) in zip(args.files, reports):
        report(path, messages, normalizer, args)


def _read(path: Path, args: argparse.Namespace) -> tuple[Callable, list]:
    """The report that suits a file, and its messages."""
    if args.clean:
        return _report_clean, list(
            read_messages(path, ReadOptions(column=args.column, encoding=args.encoding))
        )
    if path.suffix == WRONG and not args.format:
        return _report_words, read_parallel(path, args.encoding)
    if (format := args.format or labelled_format(path, args.encoding)) in TEXT_FORMATS:
        from ..batch.spec import NormalizerSpec

        model = NormalizerSpec(args.pipeline, pipeline_settings(args)).normalized
        messages = read_edited(path, format, args.encoding, model=model)
        if args.types:
            return _report_words, [Labelled(*message.as_words()) for message in messages]
        return _report_edits, messages
    return _report_words, read_labelled(path, args.format, args.encoding)


def _with_capitals(messages: list[Labelled], cased: list[Labelled]) -> list[Labelled]:
    restored = restore_case(messages, cased)
    changed = sum(new.words != old.words for new, old in zip(restored, messages))
    logger.info(f"{changed:,} of {len(messages):,} messages got capitals back.")
    return restored


def _report_clean(path: Path, texts: list[str], normalizer: "Normalizer", args: argparse.Namespace) -> None:
    from ..analysis.evaluation import count_edits

    if not (words := sum(len(text.split()) for text in texts)):
        raise UnlolError(f"{path} holds no text. Check the path.")
    edits = count_edits(normalizer, [text.lower() for text in texts] if args.lower else texts)
    print(f"{path}: {words:,} words, {edits.total():,} edits")
    _show([["edits per 1,000 words", f"{1000 * edits.total() / words:.2f}"]])
    if args.errors:
        _show(
            [["written", "output", "times"], *([*edit, str(n)] for edit, n in edits.most_common(args.errors))]
        )


def _report_edits(
    path: Path, messages: list[Edited], normalizer: "Normalizer", args: argparse.Namespace
) -> None:
    from ..analysis.evaluation import eager
    from ..normalizer.edit_metrics import MENDED, OPTIONAL, EditTally

    texts = [message.text for message in messages]
    total = EditTally.of(messages, normalizer.normalize_texts(texts))
    print(f"{path}: {len(messages):,} messages, {total.needed:,} edits required")
    figures = {"ERR": total.error_reduction, "wrong edits": total.wrong_share, "recall": total.recall}
    figures |= {f"recall, {kind}": recall for kind, recall in total.recall_by_kind().items()}
    _show([[name, *_percent(value)] for name, value in figures.items()])
    if args.curve:
        results = eager(normalizer).normalize_texts(texts)
        curve = {t: EditTally.of(messages, results, t) for t in THRESHOLDS}
        rows = [[str(t), *_percent(s.wrong_share, s.recall, s.error_reduction)] for t, s in curve.items()]
        _show([["threshold", "wrong edits", "recall", "ERR"], *rows])
        print(f"  calibration error: {EditTally.of(messages, results).calibration_error():.3f}")
    if args.stages:
        _show_stages(normalizer, messages)
    if args.errors:
        wrong = [outcome for outcome in total.outcomes if outcome.result not in (MENDED, OPTIONAL)]
        _show_errors(
            [(f"{o.result} {o.kind}".strip(), o.written, o.output, o.gold) for o in wrong], args.errors
        )


def _report_words(
    path: Path, messages: list[Labelled], normalizer: "Normalizer", args: argparse.Namespace
) -> None:
    from ..analysis import evaluation
    from ..normalizer.metrics import tally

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
    others = max(sum(len(message.words) for message in messages) - free.needed, 1)
    damage = ["other words edited, per 1,000", f"{1000 * free.damaged / others:.2f}"]
    _show([*([name, *_percent(value)] for name, value in figures.items()), damage])
    if args.curve:
        curve, calibration_error = evaluation.threshold_curve(normalizer, messages, THRESHOLDS)
        rows = [[str(t), *_percent(s.precision, s.recall, s.f1, s.error_reduction)] for t, s in curve.items()]
        _show([["threshold", "precision", "recall", "F1", "ERR"], *rows])
        print(f"  calibration error: {calibration_error:.3f}")
    if args.stages:
        _show_stages(normalizer, [Edited.of_words(message.words, message.golds) for message in messages])
    if args.errors:
        _show_errors(evaluation.errors(messages, outputs), args.errors)
    if args.types:
        _show_types(normalizer, messages, outputs)


def _percent(*values: float) -> list[str]:
    return [f"{100 * value:.2f}" for value in values]


def _show(rows: Sequence[Sequence[str]]) -> None:
    print(*("  " + line for line in aligned(rows)), sep="\n")


def _show_errors(found: Sequence[tuple[str, str, str, str]], count: int) -> None:
    _show([[kind, str(n)] for kind, n in Counter(error[0] for error in found).most_common()])
    _show(
        [
            ["error", "written", "output", "gold", "times"],
            *([*e, str(n)] for e, n in Counter(found).most_common(count)),
        ]
    )


def _show_stages(normalizer: "Normalizer", messages: Sequence[Edited]) -> None:
    from ..analysis.stages import PRUNED_BY, STAGES, stage_losses
    from ..methods.ensemble.method import Ensemble

    losses = stage_losses(normalizer, messages)
    if not (left := losses.total()):
        print("  No edit is required, so no stage can lose one.")
        return
    rows = []
    # Only the default method tells what it pruned.
    for stage in (
        s for s in STAGES if isinstance(normalizer.method, Ensemble) or s not in PRUNED_BY.values()
    ):
        left -= losses[stage]
        rows.append([stage, str(losses[stage]), *_percent(left / losses.total())])
    _show([["stage", f"right forms lost, of {losses.total():,}", "% left"], *rows])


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

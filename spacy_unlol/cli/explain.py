"""`unlol explain`."""

import argparse
from typing import Any

from ..io.lines import without_surrogates
from ..io.writers import open_output
from ..normalizer.decisions import Decision
from ..text.words import fold
from .options import add_command, add_pipeline_flags, pipeline_settings
from .tables import aligned


def add_commands(commands: Any) -> None:
    """Add `explain` to the parser's commands."""
    parser = add_command(commands, "explain", explain)
    parser.add_argument("text", metavar="TEXT")
    parser.add_argument(
        "--all", action="store_true", help="also the words that were kept, and the forms that were pruned"
    )
    add_pipeline_flags(parser)


def explain(args: argparse.Namespace) -> None:
    """Show each changed word's candidates and the scores behind the choice."""
    from ..analysis.stages import lost_by_span, trace
    from ..normalizer.results import WordResult, normalized_text
    from ..pipeline.loading import load_normalizer

    normalizer = load_normalizer(args.pipeline, pipeline_settings(args))
    text = without_surrogates(args.text)
    results = normalizer.normalize_texts([text], explain=True)[0]
    lines = [normalized_text(text, [WordResult.of(*result) for result in results if result.decision.type])]
    lines.append(f"(method {normalizer.settings.method}, threshold {normalizer.threshold})")
    decisions = {(start, start + len(original)): d for start, original, d in results if d.type or args.all}
    forms = trace(normalizer, [text])[0].forms if args.all else []
    shown = {(*span, fold(form)) for span, d in decisions.items() for form, _ in d.candidates}
    lost = lost_by_span(f for f in forms if f[:3] not in shown and f.form not in normalizer.decider.blocked)
    edits = [span for span, decision in decisions.items() if decision.type]
    for span in sorted({*decisions, *lost}):
        written, decision = text[slice(*span)], decisions.get(span)
        edited = decision and decision.type and f"{written} -> {decision.form} ({decision.type})"
        replaced = any(start < span[1] and span[0] < end for start, end in edits)
        lines += [
            "",
            edited or f"{written} ({'overlaps an edit' if replaced else 'kept'})",
            *(_candidate_lines(decision) if decision else ()),
        ]
        for stage, names in lost.get(span, {}).items():
            lines.append(f"  {f'pruned by the {stage}' if stage else 'scored too low'}: {', '.join(names)}")
    with open_output(None) as stream:
        stream.write("\n".join(lines) + "\n")


def _candidate_lines(decision: Decision) -> list[str]:
    evidence = decision.evidence or [{}] * len(decision.candidates)
    names = list(dict.fromkeys(name for scores in evidence for name in scores))
    rows = [
        [form, f"{probability:.3f}", *(f"{scores[n]:.2f}" if n in scores else "" for n in names)]
        for (form, probability), scores in zip(decision.candidates, evidence)
    ]
    return ["  " + line for line in aligned([["candidate", "probability", *names], *rows])]

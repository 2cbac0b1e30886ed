"""`unlol explain`."""

import argparse
from typing import Any

from ..io.lines import without_surrogates
from ..io.writers import open_output
from .options import add_command, add_pipeline_flags, pipeline_settings
from .tables import aligned


def add_commands(commands: Any) -> None:
    """Add `explain` to the parser's commands."""
    parser = add_command(commands, "explain", explain)
    parser.add_argument("text", metavar="TEXT")
    parser.add_argument("--all", action="store_true", help="also the words that were considered and kept")
    add_pipeline_flags(parser)


def explain(args: argparse.Namespace) -> None:
    """Show each changed word's candidates and the scores behind the choice."""
    from ..normalizer.results import WordResult, normalized_text
    from ..pipeline.loading import load_normalizer

    normalizer = load_normalizer(args.pipeline, pipeline_settings(args))
    text = without_surrogates(args.text)
    results = normalizer.normalize_texts([text], explain=True)[0]
    lines = [normalized_text(text, [WordResult.of(*result) for result in results if result.decision.type])]
    lines.append(f"(method {normalizer.settings.method}, threshold {normalizer.threshold})")
    for _, original, decision in results:
        if decision.type or args.all:
            lines.append(
                f"\n{original} -> {decision.form} ({decision.type})"
                if decision.type
                else f"\n{original} (kept)"
            )
            evidence = decision.evidence or [{}] * len(decision.candidates)
            names = list(dict.fromkeys(name for scores in evidence for name in scores))
            rows = [
                [form, f"{probability:.3f}", *(f"{scores[n]:.2f}" if n in scores else "" for n in names)]
                for (form, probability), scores in zip(decision.candidates, evidence)
            ]
            lines += ["  " + line for line in aligned([["candidate", "probability", *names], *rows])]
    with open_output(None) as stream:
        stream.write("\n".join(lines) + "\n")

"""What each stage does to a text's forms, and in which of them a labelled file's right forms are lost."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..io.edited import Edit, Edited
from ..methods.ensemble.method import Ensemble
from ..methods.ensemble.prune import GATE, SCREENER
from ..methods.shared.protocol import KEPT, Proposal, PrunedForm
from ..normalizer.decisions import Located
from ..normalizer.edit_metrics import MENDED, outcomes
from ..normalizer.normalizer import Normalizer
from ..text.words import fold

PRUNED_BY = {SCREENER: "prune: screener", GATE: "prune: gate"}
STAGES = ("protect", "generate", *PRUNED_BY.values(), "score", "decide")
TEXTS_TRACED_AT_ONCE = 500


class TracedForm(NamedTuple):
    """A form that was generated for `text[start:end]`."""

    start: int
    end: int
    form: str
    dropped_by: str | None  # the part of pruning that dropped it
    is_best: bool  # whether the method put it before every other form, and before keeping the word


class Trace(NamedTuple):
    """One text's forms, and the (start, end) of the words that were open to the method."""

    forms: list[TracedForm]
    open_words: list[tuple[int, int]]


def trace(normalizer: Normalizer, texts: Sequence[str]) -> list[Trace]:
    """Only the default method tells what it pruned. For another, a form that it does not propose was not generated."""
    lines, traces, method = normalizer.read(texts), [Trace([], []) for _ in texts], normalizer.method
    messages = [line.message for line in lines]
    proposals = method.propose(messages) if messages else []
    generated = method.pruned_forms(messages) if isinstance(method, Ensemble) else map(_proposed, proposals)
    for line, proposal, forms in zip(lines, proposals, generated):
        words, found = line.word_offsets(), traces[line.number]
        best = {(first, own[0].width, own[0].form) for first, own in proposal.items() if own}
        found.open_words.extend(words[i] for i in line.message.open_indices())
        found.forms.extend(
            TracedForm(
                words[first][0], words[first + width - 1][1], form, stage, (first, width, form) in best
            )
            for first, width, form, stage in forms
        )
    return traces


def _proposed(proposal: Proposal) -> list[PrunedForm]:
    return [
        PrunedForm(i, c.width, c.form, None) for i, own in proposal.items() for c in own if c.form != KEPT
    ]


def stage_losses(normalizer: Normalizer, messages: Sequence[Edited]) -> Counter[str]:
    """How many required edits each of the STAGES loses. Those that are made count under MENDED."""
    losses: Counter[str] = Counter()
    for start in range(0, len(messages), TEXTS_TRACED_AT_ONCE):
        some = messages[start : start + TEXTS_TRACED_AT_ONCE]
        texts = [message.text for message in some]
        for message, traced, results in zip(
            some, trace(normalizer, texts), normalizer.normalize_texts(texts)
        ):
            losses.update(fate(message.text, e, traced, results) for e in message.edits if not e.optional)
    return losses


def fate(text: str, edit: Edit, traced: Trace, results: Sequence[Located]) -> str:
    """MENDED, or the stage that loses a required edit."""

    def touches(start: int, end: int) -> bool:
        return start < edit.end and end > edit.start

    results = [result for result in results if touches(result.start, result.start + len(result.original))]
    if any(outcome.result == MENDED for outcome in outcomes(Edited(text, (edit,)), results)):
        return MENDED
    right = [own for own in traced.forms if touches(*own[:2]) and _same_effect(text, own[:3], edit[:3])]
    if not right:
        return "generate" if any(touches(*word) for word in traced.open_words) else "protect"
    if all(own.dropped_by for own in right):
        return PRUNED_BY[GATE if any(own.dropped_by == GATE for own in right) else SCREENER]
    return "decide" if any(own.is_best for own in right) else "score"


def _same_effect(text: str, *edits: tuple[int, int, str]) -> bool:
    first, last = min(edit[0] for edit in edits), max(edit[1] for edit in edits)
    return (
        len({fold(text[first:start] + form + text[end:last]).strip(" '") for start, end, form in edits}) == 1
    )


def lost_by_span(forms: Iterable[TracedForm]) -> dict[tuple[int, int], dict[str | None, list[str]]]:
    """For each (start, end), its forms by the part of pruning that dropped them, or None if they were scored."""
    found: dict[tuple[int, int], dict[str | None, list[str]]] = {}
    for start, end, form, stage, _ in sorted(forms, key=lambda form: form.dropped_by or ""):
        found.setdefault((start, end), {}).setdefault(stage, []).append(form)
    return found

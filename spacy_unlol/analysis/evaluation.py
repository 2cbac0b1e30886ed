"""A normalizer on labelled messages: its outputs, calibration and errors. Case is ignored."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..io.edited import Edited
from ..io.labelled import Labelled
from ..methods.shared.protocol import Message
from ..normalizer.edit_metrics import EditTally
from ..normalizer.metrics import Tally, tally
from ..normalizer.normalizer import Normalizer
from ..normalizer.reading import edited_words
from ..text.edit_types import edit_type

if TYPE_CHECKING:
    from ..methods.crf.method import CrfMethod

LEAST_CONFIDENCE = 0.05


def predict(
    normalizer: Normalizer, messages: Sequence[Labelled], *, with_targets: bool = False
) -> list[list[str]]:
    """Each message's output words. `with_targets` tells the normalizer which words to change."""
    targets = [message.changed if with_targets else None for message in messages]
    return normalizer.normalize_messages([message.words for message in messages], targets)


def eager(normalizer: Normalizer) -> Normalizer:
    """The same normalizer with a threshold so low that its results serve for any other."""
    copy = Normalizer(normalizer.resources, replace(normalizer.settings, threshold=LEAST_CONFIDENCE))
    copy.method = normalizer.method
    return copy


def threshold_curve(
    normalizer: Normalizer, messages: Sequence[Labelled], thresholds: Iterable[float]
) -> tuple[dict[float, Tally], float]:
    """The counts at each threshold, and the calibration error, from one pass over the messages."""
    words = [message.words for message in messages]
    results = eager(normalizer).decide_words(words, [None] * len(words))
    curve = {}
    for threshold in thresholds:
        sure = ([result for result in own if result.decision.confidence >= threshold] for own in results)
        curve[threshold] = tally(messages, map(edited_words, words, sure))
    return curve, EditTally.of(
        [Edited.of_words(m.words, m.golds) for m in messages], results
    ).calibration_error()


def count_edits(normalizer: Normalizer, texts: Sequence[str]) -> Counter[tuple[str, str]]:
    """How often each (written, form) is edited in texts that should stay as they are."""
    results = normalizer.normalize_texts(texts)
    return Counter(
        (original, decision.form) for own in results for _, original, decision in own if decision.type
    )


def errors(messages: Sequence[Labelled], outputs: Sequence[list[str]]) -> list[tuple[str, str, str, str]]:
    """(kind, written, output, gold) of each wrong word."""
    found = []
    for message, output in zip(messages, outputs):
        for texts in zip(message.words, output, message.golds):
            word, form, gold = (text.lower() for text in texts)
            if form != gold and form not in message.alternatives:
                missed = (
                    f"missed {edit_type(word, gold) if gold else 'extra space'}" if form == word else None
                )
                found.append(
                    ("needless change" if gold == word else missed or "wrong form", word, form, gold)
                )
    return found


def scores_by_type(
    method: "CrfMethod", messages: Sequence[Labelled], outputs: Sequence[list[str]]
) -> dict[str, tuple[Tally, Tally]]:
    """For each of the CRF method's correction types: how well it is tagged, and how well it is corrected."""
    from ..methods.crf.method import gold_types

    scores: defaultdict[str, tuple[Tally, Tally]] = defaultdict(lambda: (Tally(), Tally()))
    for message, output in zip(messages, outputs):
        tags, made = method.types(Message.of(message.words)), gold_types(message._replace(golds=output))
        for gold, tag, kind, form, wanted in zip(gold_types(message), tags, made, output, message.golds):
            for total in scores[gold]:
                total.needed += 1
            scores[tag][0].made += 1
            scores[kind][1].made += 1
            scores[gold][0].right += tag == gold
            scores[gold][1].right += form.lower() == wanted.lower()
    return dict(sorted(scores.items()))

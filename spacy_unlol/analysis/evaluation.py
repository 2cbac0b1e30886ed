"""A normalizer on labelled messages: its outputs, calibration and errors. Case is ignored."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..io.labelled import Labelled
from ..methods.shared.protocol import Message
from ..normalizer.metrics import Tally
from ..normalizer.normalizer import Normalizer
from ..text.edit_types import edit_type

if TYPE_CHECKING:
    from ..methods.crf.method import CrfMethod


def predict(
    normalizer: Normalizer, messages: Sequence[Labelled], *, with_targets: bool = False
) -> list[list[str]]:
    """Each message's output words. `with_targets` tells the normalizer which words to change."""
    targets = [message.changed if with_targets else None for message in messages]
    return normalizer.normalize_messages([message.words for message in messages], targets)


def calibration_error(normalizer: Normalizer, messages: Sequence[Labelled], bins: int = 10) -> float:
    """The mean gap between confidence and accuracy of each word's best change, where it has 0.05 or more."""
    decided = normalizer.decide([Message.of(m.words) for m in messages], [False] * len(messages))
    outcomes = []
    for message, decisions in zip(messages, decided):
        for decision in decisions:
            changes = [c for c in decision.candidates if c[0] != message.words[decision.first]]
            if changes and changes[0][1] >= 0.05:
                outcomes.append(
                    (changes[0][1], changes[0][0].lower() == message.golds[decision.first].lower())
                )
    if not outcomes:
        return 0.0
    confidences, hits = np.array(outcomes).T
    gaps = np.bincount(np.minimum(confidences * bins, bins - 1).astype(int), confidences - hits)
    return float(np.abs(gaps).sum() / len(outcomes))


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

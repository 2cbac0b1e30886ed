"""The benchmarks' metrics. Like the benchmarks, they ignore case."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .candidates.edit_types import edit_type
from .corpus.labelled import Labelled
from .methods.base import Message, Method, Resources
from .methods.normalizer import Normalizer, apply_decisions
from .methods.settings import Settings

if TYPE_CHECKING:
    from .methods.crf.method import Crf


@dataclass
class Tally:
    needed: int = 0  # words whose gold form differs from the written one
    made: int = 0
    right: int = 0
    damaged: int = 0  # good words that were changed
    # W-NUT 2015's F1 skips the blanks that merged words leave.
    blanks_needed: int = 0
    blanks_made: int = 0
    blanks_right: int = 0

    def add(self, message: Labelled, outputs: Sequence[str]) -> None:
        accepted = [form.lower() for form in message.alternatives]
        for texts in zip(message.words, outputs, message.golds, strict=True):
            word, output, gold = (text.lower() for text in texts)
            right = output != word and (output == gold or output in accepted)
            self.needed += gold != word
            self.made += output != word
            self.right += right
            self.damaged += gold == word != output
            self.blanks_needed += word != gold == ""
            self.blanks_made += word != output == ""
            self.blanks_right += right and not output

    @property
    def precision(self) -> float:
        return _ratio(self.right - self.blanks_right, self.made - self.blanks_made)

    @property
    def recall(self) -> float:
        return _ratio(self.right - self.blanks_right, self.needed - self.blanks_needed)

    @property
    def f1(self) -> float:
        return _ratio(2 * self.precision * self.recall, self.precision + self.recall)

    @property
    def error_reduction(self) -> float:
        """MultiLexNorm's ERR: 0 for leaving the text alone, 1 for the gold."""
        return _ratio(self.right - self.damaged, self.needed)

    @property
    def accuracy(self) -> float:
        return _ratio(self.right, self.needed)


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def tally(messages: Iterable[Labelled], outputs: Iterable[Sequence[str]]) -> Tally:
    total = Tally()
    for message, output in zip(messages, outputs):
        total.add(message, output)
    return total


def predict(normalizer: Normalizer, messages: Sequence[Labelled], *, given: bool = False) -> list[list[str]]:
    """With `given`, the normalizer is told which words to change."""
    targets = [message.changed if given else None for message in messages]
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
    method: "Crf", messages: Sequence[Labelled], outputs: Sequence[list[str]]
) -> dict[str, tuple[Tally, Tally]]:
    """For each of the CRF method's correction types: how well it is tagged, and how well it is corrected."""
    from .methods.crf.method import gold_types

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


def threshold_curve(
    normalizer: Normalizer, messages: Sequence[Labelled], thresholds: Iterable[float]
) -> dict[float, Tally]:
    eager = Normalizer(normalizer.resources, replace(normalizer.settings, threshold=0.0))
    eager.method = normalizer.method
    decided = eager.decide([Message.of(m.words) for m in messages], [False] * len(messages))
    curve = {}
    for threshold in thresholds:
        confident = ([d for d in decisions if d.confidence >= threshold] for decisions in decided)
        curve[threshold] = tally(messages, map(apply_decisions, (m.words for m in messages), confident))
    return curve


def best_threshold(method: Method, resources: Resources, messages: Sequence[Labelled], metric: str) -> float:
    """Each threshold is judged together with its neighbours, because a small dev set gives a jagged curve.

    For ERR it is at least 0.5: a wrong change costs a user more than a missed one.
    """
    normalizer = Normalizer(resources, Settings(blocklist=[]))
    normalizer.method = method
    curve = threshold_curve(
        normalizer, messages, [step / 20 for step in range(8 if metric == "err" else 3, 20)]
    )
    scores = [total.f1 if metric == "f1" else total.error_reduction for total in curve.values()]
    smoothed = np.convolve(scores, [1, 2, 3, 2, 1], "valid")
    return list(curve)[2 + int(np.flatnonzero(smoothed == smoothed.max())[-1])]

"""Choosing a method's threshold on labelled messages."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..io.labelled import Labelled
from ..methods.shared.protocol import Message, Method
from ..normalizer.decisions import apply_decisions
from ..normalizer.metrics import Tally, tally
from ..normalizer.normalizer import Normalizer
from ..normalizer.settings import Settings
from ..resources.store import Resources


def threshold_curve(
    normalizer: Normalizer, messages: Sequence[Labelled], thresholds: Iterable[float]
) -> dict[float, Tally]:
    """The normalizer's counts on labelled messages at each threshold, from one pass over them."""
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

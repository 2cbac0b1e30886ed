"""Choosing a method's threshold on labelled messages."""

from collections.abc import Sequence

import numpy as np

from ..io.edited import Edited
from ..methods.shared.protocol import Method
from ..normalizer.edit_metrics import EditTally
from ..normalizer.normalizer import Normalizer
from ..normalizer.settings import Settings
from ..resources.store import Resources


def best_threshold(method: Method, resources: Resources, messages: Sequence[Edited], metric: str) -> float:
    """Each threshold is judged together with its neighbours, because a small dev set gives a jagged curve.

    For ERR it is at least 0.5: a wrong change costs a user more than a missed one.
    """
    normalizer = Normalizer(resources, Settings(blocklist=[], threshold=0.0))
    normalizer.method = method
    results = normalizer.normalize_texts([message.text for message in messages])
    thresholds = [step / 20 for step in range(8 if metric == "err" else 3, 20)]
    tallies = [EditTally.of(messages, results, threshold) for threshold in thresholds]
    scores = [total.f1 if metric == "f1" else total.error_reduction for total in tallies]
    smoothed = np.convolve(scores, [1, 2, 3, 2, 1], "valid")
    return thresholds[2 + int(np.flatnonzero(smoothed == smoothed.max())[-1])]

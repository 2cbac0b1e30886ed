"""The channel's weights, as a thinc model over the table of pairs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from thinc.api import Model

MAX_SCORE = 30.0


class Scores(NamedTuple):
    """θ·f for some rows of the table, or its gradient. The gradient of `full` goes to the pairs' weights alone."""

    shared: np.ndarray  # from the weights that all words share
    full: np.ndarray  # with each pair's own weight


def channel_model(dense: np.ndarray, rules: sparse.csr_array, start: Sequence[float], pairs: bool) -> Model:
    """From distinct rows of the table, or None for all, to their Scores."""

    def forward(model: Model, rows: Any, is_train: bool) -> tuple[Scores, Callable[[Scores], None]]:
        own_dense, own_rules = (dense, rules) if rows is None else (dense[rows], rules[rows])
        rows = slice(None) if rows is None else rows

        def backprop(gradient: Scores) -> None:
            touched = np.flatnonzero(gradient.shared)
            values: Any = gradient.shared[touched].astype(np.float32)
            model.inc_grad("dense", values @ own_dense[touched])
            model.inc_grad("rules", own_rules[touched].T @ values)
            if pairs:
                of_pairs: Any = np.zeros(len(dense), np.float32)
                of_pairs[rows] = gradient.full
                model.inc_grad("pairs", of_pairs)

        shared = own_dense @ model.get_param("dense") + own_rules @ model.get_param("rules")
        full = np.minimum(shared + model.get_param("pairs")[rows], MAX_SCORE)
        return Scores(shared.astype(float), full.astype(float)), backprop

    params: dict[str, Any] = {
        "dense": np.array(start),
        "rules": np.zeros(rules.shape[1]),
        "pairs": np.zeros(len(dense)),
    }
    return Model("unlol_channel", forward, params={name: w.astype(np.float32) for name, w in params.items()})

"""Gradient descent with L1 regularization by truncated gradient (Langford, Li and Zhang 2009)."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np
from thinc.api import Optimizer


class TruncatedGradient(Optimizer):
    """The rate halves every `half_life` steps. `rate_scales` and `l1` are given by parameter name.

    With `adaptive`, each weight's step is divided by the size of its past gradients, as in AdaGrad.
    Without, a gradient is cut to ±1, so that a batch moves a weight no further than one word would.
    """

    def __init__(
        self,
        learn_rate: float,
        *,
        half_life: float,
        l1: Mapping[str, float],
        rate_scales: Mapping[str, float],
        adaptive: bool,
    ) -> None:
        rates: Any = (learn_rate * 0.5 ** (step / half_life) for step in count())
        super().__init__(rates, use_averages=False)
        self.l1, self.rate_scales, self.adaptive = l1, rate_scales, adaptive
        self._squares: dict[tuple[int, str], np.ndarray] = {}

    def __call__(self, key: tuple[int, str], weights: Any, gradient: Any, *, lr_scale: float = 1.0) -> Any:
        rate = self.learn_rate * lr_scale * self.rate_scales.get(key[1], 1.0)
        if self.adaptive:
            squares = self._squares.setdefault(key, np.ones_like(weights))
            squares += gradient**2
            rate = rate / np.sqrt(squares)
        else:
            np.clip(gradient, -1, 1, out=gradient)
        weights -= rate * gradient
        if gravity := self.l1.get(key[1], 0.0):
            weights -= np.clip(weights, -rate * gravity, rate * gravity)
        gradient.fill(0)
        return weights, gradient

"""The losses of a channel that can keep a word, and their gradients for each row's score.

A row's *rate* is the log of how many tokens the corpus would have of its written word from its form: the row's
score plus the log of the form's uses. A row is *observed* as often as the particles' posterior drew it.
Both terms of each gradient are counted for the same tokens, so it does not matter how the messages were chosen.
All arrays are (rows,), and hold every row of their written words.
"""

import numpy as np

from ...arrays import log_softmax_within

COUNT_WEIGHT = 0.2
COUNT_ERROR_LIMIT = 3.0  # no spelling explains how popular `lol` is, so a larger error pulls no harder


def log_totals(groups: np.ndarray, rates: np.ndarray) -> np.ndarray:
    """The log of how many tokens each row's written word would have, from all its forms."""
    return rates - log_softmax_within(groups, rates)


def context_gradient(groups: np.ndarray, rates: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """Of -ln P(the tokens' contexts | their written words)."""
    return np.bincount(groups, observed)[groups] * np.exp(log_softmax_within(groups, rates)) - observed


def spelling_gradient(
    groups: np.ndarray, rates: np.ndarray, observed: np.ndarray, counts: np.ndarray
) -> np.ndarray:
    """Of the cross-entropy with the posterior, plus a Huber loss on the log of each written word's count."""
    totals = log_totals(groups, rates)
    errors = np.clip(totals - np.log(counts), -COUNT_ERROR_LIMIT, COUNT_ERROR_LIMIT)
    expected = np.bincount(groups, observed)[groups] * np.exp(rates - totals)
    return expected * (1 + COUNT_WEIGHT * errors) - observed

"""Maximum likelihood for a softmax over each word's candidates: a conditional logit model."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from ...errors import UnlolError
from ...methods.shared.protocol import KEPT
from ...progress import progress

# A wide Gaussian prior around the config's values. Without one, separable data would drive weights to infinity.
PRIOR_DEVIATION = 10.0
MAX_PASSES, WEIGHT_TOLERANCE = 5, 0.05
WEIGHT_DECIMALS = 2

WeightValues = dict[str, float]

logger = logging.getLogger("spacy_unlol")


class LabelledChoice(NamedTuple):
    """One word's candidates, of which the last is to keep the word."""

    features: Mapping[str, np.ndarray]  # by the name of a weight, one value for each candidate
    offsets: np.ndarray  # the part of each score that no weight changes
    right: int  # the position of the labelled candidate
    share: float = 1.0  # how much it counts

    @classmethod
    def of(
        cls,
        forms: Sequence[str],
        gold: str,
        changing: Mapping[str, np.ndarray],
        keeping: Mapping[str, float],
    ) -> "LabelledChoice | None":
        """From the features of the forms and of keeping the word. None if it has no choice, or not `gold`."""
        candidates = [*forms, KEPT]
        if not forms or gold not in candidates:
            return None
        features = {name: np.append(values, 0.0) for name, values in changing.items()}
        features |= {name: np.append(np.zeros(len(forms)), value) for name, value in keeping.items()}
        return cls(features, np.zeros(len(candidates)), candidates.index(gold))


class FittedWeights(NamedTuple):
    """The weights before and after fitting. `after` lacks those that the data says nothing about."""

    before: WeightValues
    after: WeightValues


def fit_in_passes(
    choices_by: Callable[[WeightValues], Iterable[LabelledChoice]], start: WeightValues
) -> WeightValues:
    """Fit until the weights converge, since the candidates that survive pruning depend on them."""
    weights, fitted = start, {}
    for _ in progress(range(MAX_PASSES), "Fitting weights"):
        fitted = maximize_likelihood(list(choices_by(weights)), start)
        previous, weights = weights, start | fitted
        if all(abs(weights[name] - previous[name]) <= WEIGHT_TOLERANCE for name in weights):
            break
    else:
        logger.warning(
            f"The weights still moved after {MAX_PASSES} passes. Fit again from the new config, or give more labels."
        )
    return {name: round(value, WEIGHT_DECIMALS) for name, value in fitted.items()}


def maximize_likelihood(choices: Sequence[LabelledChoice], start: WeightValues) -> WeightValues:
    """The likeliest value of each weight that the data determines. The others stay as in `start`."""
    _require_both_outcomes(choices)
    names = list(start)
    features = np.column_stack([np.concatenate([own.features[name] for own in choices]) for name in names])
    sizes = np.array([len(own.offsets) for own in choices])
    firsts = np.cumsum(sizes) - sizes
    rights = firsts + [own.right for own in choices]
    shares = np.array([own.share for own in choices])
    initial = np.array([*start.values()], float)
    base = np.concatenate([own.offsets for own in choices]) + features @ initial
    differences = features - np.repeat(features[firsts], sizes, axis=0)  # a softmax sees nothing else
    free = _independent_columns(differences)
    varying, precision = differences[:, free], PRIOR_DEVIATION**-2

    def log_probabilities(steps: np.ndarray) -> np.ndarray:
        scores = base + varying @ steps
        return scores - np.repeat(np.logaddexp.reduceat(scores, firsts), sizes)

    def loss(steps: np.ndarray) -> tuple[float, np.ndarray]:
        logs = log_probabilities(steps)
        errors = np.exp(logs) * np.repeat(shares, sizes)
        errors[rights] -= shares
        return precision * steps @ steps / 2 - shares @ logs[rights], precision * steps + errors @ varying

    def hessian(steps: np.ndarray) -> np.ndarray:
        weighted = varying * np.exp(log_probabilities(steps))[:, None]
        means = np.add.reduceat(weighted, firsts)
        covariance = (weighted.T * np.repeat(shares, sizes)) @ varying - (means.T * shares) @ means
        return covariance + precision * np.eye(len(free))

    # Newton steps, since the features are few and strongly correlated.
    result = minimize(loss, np.zeros(len(free)), jac=True, hess=hessian, method="trust-exact")
    return dict(zip((names[i] for i in free), (initial[free] + result.x).tolist()))


def _require_both_outcomes(choices: Sequence[LabelledChoice]) -> None:
    kept = sum(own.right == len(own.offsets) - 1 for own in choices)
    if not 0 < kept < len(choices):
        raise UnlolError(
            "Fitting needs noisy words that the labels keep, and others that they change to one of the "
            f"method's candidates. Found {kept:,} and {len(choices) - kept:,}. Give more labelled messages."
        )


def _independent_columns(features: np.ndarray) -> list[int]:
    """Leaves out a feature that never varies: it is all zeros, or a multiple of an intercept before it."""
    triangle = np.asarray(np.linalg.qr(features, mode="r"))  # the same ranks, in far fewer rows
    columns: list[int] = []
    for column in range(features.shape[1]):
        if np.linalg.matrix_rank(triangle[:, [*columns, column]], tol=1e-6) > len(columns):
            columns.append(column)
    return columns

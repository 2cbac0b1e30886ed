"""Ragged arrays, and look-ups in sorted ones.

Words have different numbers of candidates. So that numpy can work on them all at once, the candidates stand
in one flat array of rows, and a second array gives each row's group: the number of the word that it is for.
Here three words have two, three and one candidates:

>>> groups = groups_of([2, 3, 1])
>>> groups.tolist()
[0, 0, 1, 1, 1, 2]
>>> group_starts(groups).tolist(), group_bounds(groups, 4).tolist()
([0, 2, 5], [0, 2, 5, 6, 6])
>>> scores = np.array([1.0, 1.0, 0.0, 7.0, 3.0, 2.0])
>>> ranks_within(groups, scores).tolist()
[0, 1, 2, 0, 1, 0]
>>> max_within(groups, scores).tolist()
[1.0, 1.0, 7.0, 7.0, 7.0, 2.0]
>>> np.exp(log_softmax_within(groups, scores)).round(2).tolist()
[0.5, 0.5, 0.0, 0.98, 0.02, 1.0]
>>> rows, sizes = expand_ranges(np.array([5, 0]), np.array([6, 2]))  # the last word's rows, then the first's
>>> rows.tolist(), sizes.tolist()
([5, 0, 1], [1, 2])
>>> find_sorted(np.array([10, 20, 30]), np.array([30, 15])).tolist()
[2, -1]

The docstrings give shapes in brackets: (rows,) has one value for each row, and (groups,) one for each group.
"""

from collections.abc import Iterable, Sequence

import numpy as np


def groups_of(sizes: Sequence[int] | np.ndarray) -> np.ndarray:
    """From each group's size (groups,) to each row's group (rows,)."""
    return np.arange(len(sizes)).repeat(sizes)


def group_starts(groups: np.ndarray) -> np.ndarray:
    """From sorted groups (rows,) to the first row of each group that has any."""
    starts = np.ones(len(groups), bool)
    starts[1:] = groups[1:] != groups[:-1]
    return starts.nonzero()[0]


def group_bounds(groups: np.ndarray, count: int) -> np.ndarray:
    """From sorted groups (rows,) to bounds (count + 1,). Group i, maybe empty, ends where i + 1 starts."""
    return groups.searchsorted(np.arange(count + 1))


def expand_ranges(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From ranges (groups,) to all their indices, one range after another (rows,), and their sizes (groups,)."""
    sizes = ends - starts
    return np.arange(sizes.sum()) + (ends - sizes.cumsum()).repeat(sizes), sizes


def flatten_rows(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From a (groups, size) matrix to each value's group and the values, both (groups * size,)."""
    return np.repeat(np.arange(len(matrix)), matrix.shape[1]), matrix.ravel()


def ranks_within(groups: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each row's place in its group, from 0 for the best score. All are (rows,), in any order."""
    order = np.lexsort((-scores, groups))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


def max_within(groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each row, its group's highest value. All are (rows,); the groups are sorted, and none is empty."""
    return np.maximum.reduceat(values, group_starts(groups))[groups]


def log_softmax_within(groups: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each row's log probability in its group. All are (rows,), in any order."""
    peaks = np.full(groups.max(initial=0) + 1, -np.inf)
    np.maximum.at(peaks, groups, scores)
    shifted = scores - peaks[groups]
    return shifted - np.log(np.bincount(groups, np.exp(shifted))[groups])


def group_softmax(groups: np.ndarray, scores: np.ndarray, may_keep: np.ndarray | float = 1.0) -> np.ndarray:
    """Each row's probability in its group (rows,). Where `may_keep`, one more choice scores 0 and gets the rest."""
    odds = np.exp(np.minimum(np.maximum(scores, -60), 60), dtype=float)
    return odds / (np.bincount(groups, odds)[groups] + may_keep)


def top_columns(scores: np.ndarray, count: int) -> np.ndarray:
    """For a (rows, columns) matrix, each row's `count` best columns, best first: (rows, count)."""
    count = min(count, scores.shape[1])
    best = np.sort(np.argpartition(-scores, count - 1, axis=1)[:, :count], axis=1)
    return np.take_along_axis(best, np.argsort(-np.take_along_axis(scores, best, 1), 1, kind="stable"), 1)


def find_sorted(sorted_values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The position of each wanted value, or -1 where it is absent. The result has the shape of `wanted`."""
    if not len(sorted_values):
        return np.full(np.shape(wanted), -1)
    positions = np.minimum(sorted_values.searchsorted(wanted), len(sorted_values) - 1)
    return np.where(sorted_values[positions] == wanted, positions, -1)


def count_codes(batches: Iterable[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Sorted distinct integers from 0 up, and their counts, holding one batch at a time."""
    codes, counts = np.zeros(0, np.int64), np.zeros(0, np.int64)
    for batch in batches:
        new_codes, new_counts = np.unique(batch, return_counts=True)
        codes, counts = np.concatenate([codes, new_codes]), np.concatenate([counts, new_counts])
        if len(codes):
            order = np.argsort(codes, kind="stable")
            codes = codes[order]
            starts = group_starts(codes)
            codes, counts = codes[starts], np.add.reduceat(counts[order], starts)
    return codes, counts

"""Ragged arrays."""

from collections.abc import Iterable

import numpy as np


def spans(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All the indices of several ranges, one range after another, and the ranges' sizes."""
    sizes = ends - starts
    return np.arange(sizes.sum()) + np.repeat(starts - (np.cumsum(sizes) - sizes), sizes), sizes


def ranks_within(owners: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Each row's place, from 0, among the rows with the same owner."""
    order = np.lexsort((-scores, owners))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
    return ranks


def log_softmax_within(owners: np.ndarray, scores: np.ndarray) -> np.ndarray:
    peaks = np.full(owners.max(initial=0) + 1, -np.inf)
    np.maximum.at(peaks, owners, scores)
    shifted = scores - peaks[owners]
    return shifted - np.log(np.bincount(owners, np.exp(shifted))[owners])


def top_columns(scores: np.ndarray, count: int) -> np.ndarray:
    """Each row's best columns, best first."""
    count = min(count, scores.shape[1])
    best = np.sort(np.argpartition(-scores, count - 1, axis=1)[:, :count], axis=1)
    return np.take_along_axis(best, np.argsort(-np.take_along_axis(scores, best, 1), 1, kind="stable"), 1)


def count_codes(batches: Iterable[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Sorted distinct integers and their counts, holding one batch at a time."""
    codes, counts = np.zeros(0, np.int64), np.zeros(0, np.int64)
    for batch in batches:
        new_codes, new_counts = np.unique(batch, return_counts=True)
        codes, counts = np.concatenate([codes, new_codes]), np.concatenate([counts, new_counts])
        if len(codes):
            order = np.argsort(codes, kind="stable")
            codes = codes[order]
            starts = np.flatnonzero(np.append(True, codes[1:] != codes[:-1]))
            codes, counts = codes[starts], np.add.reduceat(counts[order], starts)
    return codes, counts

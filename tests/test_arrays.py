import doctest

import numpy as np

from spacy_unlol import arrays


def test_the_worked_example():
    outcome = doctest.testmod(arrays)
    assert outcome.attempted
    assert not outcome.failed


def test_looking_up_beyond_the_end_and_in_nothing():
    assert arrays.find_sorted(np.array([3, 5]), np.array([9, 1, 3])).tolist() == [-1, -1, 0]
    assert arrays.find_sorted(np.array([], int), np.array([9])).tolist() == [-1]


def test_counts_merge_across_batches():
    codes, counts = arrays.count_codes([np.array([5, 1, 5]), np.array([], int), np.array([1, 9])])
    assert (codes.tolist(), counts.tolist()) == ([1, 5, 9], [2, 2, 1])

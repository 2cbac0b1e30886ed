"""Sharing out a spelling's uses among the words that it may stand for, by the neighbours that it has."""

import numpy as np
from scipy import sparse

from ..resources.store import Resources

EM_STEPS = 8
PRIOR_POWER = 0.15  # holds each step to the prior, since unrelated words can have the same neighbours
SMOOTHING_COUNT, SMOOTHING_SHARE = 30.0, 0.1  # of the corpus's frequencies, in a word's neighbours


class Neighbours:
    """The words to the left and right of each lexicon word."""

    def __init__(self, resources: Resources) -> None:
        lexicon, bigrams = resources.lexicon, resources.bigrams
        following = sparse.csr_array(
            (bigrams.counts.astype(float), np.divmod(bigrams.codes, bigrams.size)), (bigrams.size,) * 2
        )
        self._counts = sparse.hstack([following, following.T], format="csr")
        self._tokens, self._frequencies = lexicon.counts, np.tile((lexicon.counts + 1) / lexicon.total, 2)

    def shares(self, written: int, sources: np.ndarray, prior: np.ndarray) -> np.ndarray:
        """The share of the written word's uses that each source explains. `prior` is a first guess at it."""
        row = slice(*self._counts.indptr[written : written + 2])
        neighbours, counts = self._counts.indices[row], self._counts.data[row]
        if len(sources) == 1 or not len(neighbours):
            return prior
        tokens = self._tokens[sources, None]
        smoothing = SMOOTHING_COUNT + SMOOTHING_SHARE * tokens
        seen = self._counts[sources][:, neighbours].toarray()
        likelihoods = (seen + smoothing * self._frequencies[neighbours]) / (tokens + smoothing)
        shares = prior
        for _ in range(EM_STEPS):
            joint = shares[:, None] * likelihoods
            shares = (joint / joint.sum(axis=0)) @ counts * prior**PRIOR_POWER
            shares /= shares.sum()
        return shares

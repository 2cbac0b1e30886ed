"""The graph's edges with each word's tags taken together, since a noisy word's tag is often wrong."""

import numpy as np
from scipy import sparse

from ...arrays import top_columns
from .associations import WEIGHT_STEPS, AssociationGraph

EDGE_SMOOTHING = 1.0  # added to an edge's weight and to the weight that chance would give it
NEIGHBOUR_POWER = 0.75  # keeps rare neighbours from dominating the cosine similarity


class WordGraph:
    """Mutual information between words at each offset, and how alike two words' edges are."""

    def __init__(self, graph: AssociationGraph, lexicon_size: int) -> None:
        word_ids, words = np.unique(graph.nodes // len(graph.tags), return_inverse=True)
        size = self._size = len(word_ids) + 1  # the last row is for all words without a node
        self._rows = np.full(lexicon_size, size - 1)
        self._rows[word_ids] = np.arange(size - 1)
        self._frequencies = np.bincount(words, graph.frequencies, size)
        self._edges: dict[int, sparse.csr_array] = {}  # by offset: each word's neighbours there
        for distance, (edges, weights) in enumerate(zip(graph.edges, graph.weights), 1):
            earlier, later = np.divmod(edges, len(graph.nodes))
            ends = words[earlier].astype(np.int32), words[later].astype(np.int32)
            forward = sparse.csr_array((weights.astype(np.float32) / WEIGHT_STEPS, ends), (size, size))
            self._edges |= {distance: forward, -distance: forward.T.tocsr()}
        self._chance = {
            offset: own.sum() / self._frequencies.sum() ** 2 for offset, own in self._edges.items()
        }
        self._word_ids, self._profiles = word_ids, self._unit_profiles()
        self._by_neighbour = self._profiles.T.tocsr()

    def frequencies(self, ids: np.ndarray) -> np.ndarray:
        """How often each word was tagged, under the tags that have a node."""
        return self._frequencies[self._rows[ids]]

    def association(self, ids: np.ndarray, neighbour: int, offset: int) -> np.ndarray:
        """ln(weight / weight by chance) between each word and the one that stands `offset` words after it."""
        rows, other = self._rows[ids], self._rows[neighbour]
        weights = _dense_row(self._edges[-offset], other)[rows]
        expected = self._frequencies[rows] * self._frequencies[other] * self._chance[offset]
        return np.log((weights + EDGE_SMOOTHING) / (expected + EDGE_SMOOTHING))

    def likeness(self, word: int, ids: np.ndarray) -> np.ndarray:
        """Distributional similarity, from 0 to 1: the cosine of one word's PPMI vector with each other's."""
        return self._profiles[self._rows[ids]] @ _dense_row(self._profiles, self._rows[word])

    def likest(self, word: int, count: int) -> np.ndarray:
        """The ids of the `count` words whose neighbours are most like this one's, or of fewer."""
        likeness = self._profiles[self._rows[[word]]] @ self._by_neighbour
        best = top_columns(likeness.data[None], count)[0] if likeness.nnz else []
        return self._word_ids[likeness.indices[best]]

    def _unit_profiles(self) -> sparse.csr_array:
        """Each word's positive mutual information with its neighbours at every offset, as a row of length 1."""
        edges = sparse.hstack(list(self._edges.values())).tocoo()
        popularity = edges.sum(axis=0) ** NEIGHBOUR_POWER
        expected = edges.sum(axis=1)[edges.row] * popularity[edges.col] / popularity.sum()
        information = np.maximum(np.log(edges.data / expected), 0)
        lengths = np.sqrt(np.bincount(edges.row, information**2, self._size)) + 1e-9
        values = (information / lengths[edges.row]).astype(np.float32)
        profiles = sparse.csr_array((values, (edges.row, edges.col)), edges.shape)
        profiles.eliminate_zeros()
        return profiles


def _dense_row(matrix: sparse.csr_array, number: int) -> np.ndarray:
    stored, row = slice(*matrix.indptr[number : number + 2]), np.zeros(matrix.shape[1], np.float32)
    row[matrix.indices[stored]] = matrix.data[stored]
    return row

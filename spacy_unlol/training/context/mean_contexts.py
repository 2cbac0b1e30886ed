"""Each word's mean context vector, over its uses. A misspelling's is close to that of its word."""

import numpy as np
from scipy import sparse

from ...progress import progress
from ...resources.cloze_model import ClozeModel, windows
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from .counting import Stream

USES_PER_WORD = 12
USES_AT_ONCE = 10_000


def find_mean_contexts(stream: Stream, vocab: CorpusVocabulary, network: ClozeModel, seed: int) -> np.ndarray:
    """One row for each vocabulary id, from about a dozen of its uses. A word without uses has zeros."""
    size = len(vocab.tokens)
    counts = np.bincount(stream.ids, minlength=size)
    chances = ((vocab.flags & Flag.WORD > 0) * USES_PER_WORD / np.maximum(counts, 1)).astype(np.float32)
    positions = np.flatnonzero(
        np.random.default_rng(seed).random(len(stream.ids), np.float32) < chances[stream.ids]
    )
    positions = positions[np.argsort(stream.ids[positions], kind="stable")]
    sums = np.zeros((size, network.arrays["outputs"].shape[1]), np.float32)
    for start in progress(range(0, len(positions), USES_AT_ONCE), "Reading each word's contexts"):
        part = positions[start : start + USES_AT_ONCE]
        around = windows(part, part)
        ids, places = np.unique(stream.ids[part], return_inverse=True)
        grouping = sparse.csc_array((np.ones(len(part), np.float32), places, np.arange(len(part) + 1)))
        sums[ids] += grouping @ network.read(stream.rows[around], stream.shapes[around])
    return (sums / np.maximum(np.bincount(stream.ids[positions], minlength=size), 1)[:, None]).astype(
        np.float16
    )

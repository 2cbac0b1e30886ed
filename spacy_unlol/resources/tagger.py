"""A Twitter part-of-speech tagger with confidences, for the graph and CRF methods."""

import warnings
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..text.words import BEGIN, CACHE_SIZE, END, keys_of
from .archive import pack, unpack
from .crfsuite import CrfModel, train_crf
from .store import Resources

MODEL_FILE, CLUSTER_FILE = "tagger.crfsuite", "tagger.npz"
CLUSTER_COUNTS = (40, 300)
CLUSTER_SAMPLE = 15_000


class _Features:
    """Built on keys alone, so that the corpus can be tagged from its shards."""

    def __init__(self, resources: Resources, clusters: np.ndarray) -> None:
        self.lexicon, self.clusters = resources.lexicon, clusters
        self._of_key = lru_cache(CACHE_SIZE)(self._describe)

    def _describe(self, key: str) -> tuple[list[str], list[str], list[str]]:
        """A word's features for its own position, and for those after and before it."""
        lexicon = self.lexicon
        number = lexicon.index.get(key, lexicon.unknown)
        fine, coarse = ("-", "-") if number >= len(self.clusters) else self.clusters[number][::-1]
        own = [f"w={key}", f"s1={key[-1:]}", f"s2={key[-2:]}", f"s3={key[-3:]}", f"c={coarse}", f"f={fine}"]
        own.append(
            f"k={lexicon.kinds[number]},{round(3 * float(lexicon.shares[number, 0]))},{key.isalpha():d}"
        )
        return own, [f"w-={key}", f"c-={fine}"], [f"w+={key}", f"c+={fine}"]

    def __call__(self, keys: Sequence[str]) -> list[list[str]]:
        described = [self._of_key(key) for key in (BEGIN, *keys, END)]
        return [
            own[0] + before[1] + after[2]
            for before, own, after in zip(described, described[1:], described[2:])
        ]


class Tagger:
    """Called with a message's keys, gives each one's tag and that tag's probability."""

    def __init__(self, resources: Resources) -> None:
        self._features = _Features(resources, resources.get(CLUSTER_FILE, lambda d: unpack(d)[1]["clusters"]))
        self._crf = resources.get(MODEL_FILE, CrfModel)
        self.tags = self._crf.labels

    def __call__(self, keys: Sequence[str]) -> list[tuple[str, float]]:
        return self._crf.tag(self._features(keys)) if keys else []


def train_tagger(
    resources: Resources, tagged: Sequence[tuple[list[str], list[str]]], seed: int = 0
) -> dict[str, bytes]:
    """Train on (words, tags) messages, and return the tagger's files by name."""
    from scipy.cluster.vq import kmeans2, vq

    vectors = resources.vectors.table[:-1].astype(np.float32)
    columns = []
    for count in CLUSTER_COUNTS:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # an empty cluster does no harm
            centres, _ = kmeans2(
                vectors[:CLUSTER_SAMPLE], min(count, len(vectors)), 15, minit="points", seed=seed
            )
        columns.append(vq(vectors, centres)[0])
    clusters = np.stack(columns, axis=1).astype(np.uint16)
    features = _Features(resources, clusters)
    model = train_crf(
        ((features(keys_of(words)), tags) for words, tags in tagged), l1=0.05, l2=0.3, iterations=80
    )
    return {MODEL_FILE: model, CLUSTER_FILE: pack({}, clusters=clusters)}

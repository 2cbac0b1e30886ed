"""The directed graph over (word, tag) nodes: one sparse array of edge weights for each distance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import find_sorted
from ...errors import UnlolError
from ...progress import progress
from ...resources.archive import pack, unpack
from ...resources.lexicon import Lexicon, Status
from ...resources.shards import Shards
from ...resources.tagger import Tagger
from ...text.words import BEGIN, END
from .settings import GraphSettings

SKIPPED_TAGS = frozenset("@~UE$,")  # mentions, discourse markers, URLs, emoticons, numerals, punctuation
MIN_EDGE_WEIGHT = 1.0  # drops what was seen once, which is most of the edges and little of the weight
WEIGHT_STEPS = 4


@dataclass(eq=False)
class AssociationGraph:
    """How strongly tagged words go together at each distance in the corpus."""

    FILE = "graph_edges.npz"

    shape: list[int]
    tags: list[str]
    nodes: np.ndarray  # sorted: word id * len(tags) + tag
    frequencies: np.ndarray
    edges: list[np.ndarray]  # by distance, sorted: earlier node * len(nodes) + later node
    weights: list[np.ndarray]

    @classmethod
    def build(
        cls, shards: Shards, lexicon: Lexicon, tagger: Tagger, settings: GraphSettings
    ) -> "AssociationGraph":
        """Tag a sample of the corpus, and join the nodes that stand near each other."""
        from scipy import sparse

        tagged = list(_tag_corpus(shards, lexicon, tagger, settings))
        nodes, frequencies = np.unique(np.concatenate([codes for codes, _, _ in tagged]), return_counts=True)
        kept = (frequencies > settings.min_frequency) & (nodes // len(tagger.tags) != lexicon.unknown)
        if not kept.any():
            raise UnlolError(
                "No word is frequent enough for the graph. Give more messages, or lower min_frequency."
            )
        graph = cls(settings.shape, tagger.tags, nodes[kept], frequencies[kept], [], [])
        size = len(graph.nodes)
        status = lexicon.status[graph.nodes // len(tagger.tags)]
        # Punctuation and markup are useful context for a noisy word too.
        standard = (status == Status.STANDARD) | ((status == Status.CLASS) & settings.has_marks)
        rare = (status == Status.NOISY) & (graph.frequencies <= settings.rare_frequency)
        for distance in range(1, settings.max_distance + 1):
            total = sparse.csr_array((size, size))
            for codes, confidences, messages in tagged:
                numbers = find_sorted(graph.nodes, codes)
                earlier, later = numbers[:-distance], numbers[distance:]
                used = (earlier >= 0) & (later >= 0) & (messages[:-distance] == messages[distance:])
                used &= standard[earlier] | standard[later]  # no query needs an edge between two noisy words
                weights = (confidences[:-distance] + confidences[distance:])[used] / 2
                total += sparse.coo_array((weights, (earlier[used], later[used])), (size, size))
            total.sum_duplicates()
            edges = total.tocoo()
            strong = edges.data > MIN_EDGE_WEIGHT
            strong |= (rare[edges.row] | rare[edges.col]) & (edges.data > 1 / WEIGHT_STEPS)
            graph.edges.append(edges.row[strong].astype(np.int64) * size + edges.col[strong])
            graph.weights.append(np.round(edges.data[strong] * WEIGHT_STEPS).astype(np.uint32))
        return graph

    def find(self, word_ids: np.ndarray, tag: str) -> np.ndarray:
        """Node numbers, or -1."""
        return find_sorted(self.nodes, word_ids * len(self.tags) + self.tags.index(tag))

    def weight(self, neighbour: int, candidates: np.ndarray, offset: int) -> np.ndarray:
        """Edge weights between candidates and a neighbour that stands `offset` words after them."""
        size = len(self.nodes)
        wanted = candidates * size + neighbour if offset > 0 else neighbour * size + candidates
        found = find_sorted(self.edges[abs(offset) - 1], wanted)
        weights = np.zeros(len(candidates))
        weights[found >= 0] = self.weights[abs(offset) - 1][found[found >= 0]] / WEIGHT_STEPS
        return weights

    def to_bytes(self) -> bytes:
        """The graph as the contents of its file."""
        arrays = {f"gaps{i}": np.diff(edges, prepend=0) for i, edges in enumerate(self.edges)}
        arrays |= {f"weights{i}": weights for i, weights in enumerate(self.weights)}
        return pack(
            {"shape": self.shape, "tags": self.tags}, nodes=self.nodes, frequencies=self.frequencies, **arrays
        )

    @classmethod
    def from_bytes(cls, data: bytes) -> "AssociationGraph":
        """Read what `to_bytes` wrote."""
        meta, arrays = unpack(data)
        distances = range(meta["shape"][0])
        edges, weights = (
            [np.cumsum(arrays[f"gaps{i}"]) for i in distances],
            [arrays[f"weights{i}"] for i in distances],
        )
        return cls(meta["shape"], meta["tags"], arrays["nodes"], arrays["frequencies"], edges, weights)


def _tag_corpus(
    shards: Shards, lexicon: Lexicon, tagger: Tagger, settings: GraphSettings
) -> Iterator[tuple[np.ndarray, ...]]:
    """For each shard's tokens that enter the graph: node code, tag confidence and message number."""
    words, numbers = np.array(lexicon.words, object), {tag: i for i, tag in enumerate(tagger.tags)}
    begin, end = lexicon.ids([BEGIN, END]) * len(numbers)  # under the first tag, as they have none
    for shard in progress(shards, "Tagging shards"):
        starts = np.append(np.flatnonzero(shard == lexicon.index[BEGIN]), len(shard))
        wanted = max(round((len(starts) - 1) * min(settings.max_tokens / lexicon.total, 1)), 1)
        rows = []
        for message in np.linspace(0, len(starts) - 2, wanted).round().astype(int).tolist():
            ids = shard[starts[message] + 1 : starts[message + 1] - 1]
            if settings.has_marks:
                rows.append((begin, 1.0, message))
            for word, (tag, confidence) in zip(ids.tolist(), tagger(words[ids].tolist())):
                if settings.has_marks or tag not in SKIPPED_TAGS:
                    rows.append((word * len(numbers) + numbers[tag], confidence, message))
            if settings.has_marks:
                rows.append((end, 1.0, message))
        codes, confidences, messages = np.array(rows).reshape(-1, 3).T
        yield codes.astype(np.int64), confidences.astype(np.float32), messages.astype(np.int32)

"""The paper's score: a sum of evidence by context in the graph, by spelling and sound, and by dictionaries."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ...candidates.similarity import contractor_similarity, pairwise
from ...en.patterns import TRANSLITERATIONS
from ...io.dictionary import Dictionary
from ...resources.store import Resources
from ...resources.tagger import Tagger
from ...text.words import is_lengthened
from ..shared.cache import BatchCache
from ..shared.decoding import softmax
from ..shared.lattice import doubtful_indices
from ..shared.protocol import KEPT, Candidate, Message, Proposal
from ..unlol.method import UnlolMethod
from .associations import SKIPPED_TAGS, AssociationGraph
from .double_metaphone import double_metaphone
from .settings import GraphSettings

SHARPNESS = 4.0  # turns differences of score into probabilities
SUMMED_FORMS = 5


class Similar(NamedTuple):
    """The standard words within the edit or phonetic distance of a written one."""

    ids: np.ndarray
    scores: np.ndarray


class SummedRanker:
    """Ranks by the paper's sum, to which the settings can add UNLOL's posteriors."""

    def __init__(
        self,
        resources: Resources,
        graph: AssociationGraph,
        tagger: Tagger,
        dictionary: Dictionary,
        settings: GraphSettings,
    ) -> None:
        self.lexicon, self.graph, self.tagger = resources.lexicon, graph, tagger
        self.dictionary, self.settings = dictionary, settings
        self._unlol = (
            UnlolMethod(resources) if self.settings.channel_weight or self.settings.keep_weight else None
        )
        self._ids = np.intersect1d(self.graph.nodes // len(self.graph.tags), self.lexicon.standard_ids)
        self._words = [self.lexicon.words[i] for i in self._ids]
        self._sounds = [double_metaphone(word)[0] for word in self._words]
        self._tokens = self.graph.frequencies.sum()
        self._similar: BatchCache[str, Similar] = BatchCache(
            lambda keys: [self._find_similar(key) for key in keys], 1000
        )

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of its doubtful words, except where the method abstains."""
        channel_readings = self._unlol.propose(messages) if self._unlol else [{} for _ in messages]
        proposals = []
        for message, of_channel in zip(messages, channel_readings):
            indices = doubtful_indices(message, self.lexicon)
            tags = [tag for tag, _ in self.tagger(message.keys)] if indices else []
            in_graph = np.array([i for i, tag in enumerate(tags) if tag not in SKIPPED_TAGS], int)
            ranked = {
                i: self._rank(
                    message,
                    i,
                    tags,
                    self._neighbours(message, i, tags, in_graph),
                    of_channel.get(i, []),
                    explain,
                )
                for i in indices
            }
            proposals.append({i: candidates for i, candidates in ranked.items() if candidates})
        return proposals

    def _find_similar(self, key: str) -> Similar:
        settings = self.settings
        edits = cdist([key], self._words, scorer=Levenshtein.distance)[0]
        sounds = {sound for sound in double_metaphone(key) if sound} or {""}
        phonetic = cdist(sorted(sounds), self._sounds, scorer=Levenshtein.distance).min(axis=0)
        near = np.flatnonzero((edits <= settings.max_edits) | (phonetic <= settings.max_phonetic_edits))
        return Similar(self._ids[near], self._lexical_scores(key, [self._words[i] for i in near]))

    def _lexical_scores(self, key: str, forms: list[str]) -> np.ndarray:
        keys = [key] * len(forms)
        edit_scores = pairwise(Levenshtein.normalized_similarity, keys, forms)
        return contractor_similarity(keys, forms) + self.settings.edit_weight * edit_scores

    def _neighbours(
        self, message: Message, index: int, tags: list[str], in_graph: np.ndarray
    ) -> list[tuple[int, int]]:
        """(node, offset) of the words around this one, not counting those that the graph skips."""
        reach = self.settings.max_distance if self.settings.use_edges else 0
        start, end = np.searchsorted(in_graph, index), np.searchsorted(in_graph, index, "right")
        before, after = in_graph[max(start - reach, 0) : start][::-1], in_graph[end : end + reach]
        placed = [
            (i, sign * n) for side, sign in ((before, -1), (after, 1)) for n, i in enumerate(side.tolist(), 1)
        ]
        nodes = [
            (int(self.graph.find(self.lexicon.ids([message.keys[i]]), tags[i])[0]), offset)
            for i, offset in placed
        ]
        return [(node, offset) for node, offset in nodes if node >= 0]

    def _contextual_scores(self, ids: np.ndarray, tag: str, neighbours: list[tuple[int, int]]) -> np.ndarray:
        graph, settings = self.graph, self.settings
        nodes = graph.find(ids, tag)
        present = nodes >= 0
        frequencies = graph.frequencies[nodes[present]]
        edge_score, association = np.zeros(len(frequencies)), np.zeros(len(frequencies))
        for neighbour, offset in neighbours:
            weights = graph.weight(neighbour, nodes[present], offset)
            edge_score += weights / frequencies
            expected = frequencies * (graph.frequencies[neighbour] / self._tokens)
            association += np.log((weights + 1) / (expected + 1)) / abs(offset)
        # Only a candidate that an edge leads to has a context, and with it a frequency score.
        linked = frequencies * (edge_score > 0)
        scores = np.zeros(len(ids))
        scores[present] = edge_score + settings.frequency_weight * linked / linked.max(initial=1)
        scores[present] += settings.association_weight * np.tanh(association / 4)
        return scores

    def _rank(
        self,
        message: Message,
        index: int,
        tags: list[str],
        neighbours: list[tuple[int, int]],
        of_channel: list[Candidate],
        explain: bool,
    ) -> list[Candidate]:
        key, tag, settings = message.keys[index], tags[index], self.settings
        external = [*self.dictionary.get(key, []), *filter(None, [TRANSLITERATIONS.get((key, tag))])]
        posteriors = {candidate.form: candidate.probability for candidate in of_channel}
        similar = self._similar.get([key])[key]
        others = list(
            dict.fromkeys([*external, *(form for form in posteriors if form and settings.channel_weight)])
        )
        other_ids = self.lexicon.ids(others)
        fresh = ~np.isin(similar.ids, other_ids)
        ids = np.concatenate([other_ids, similar.ids[fresh]])
        padding = (0, len(ids) - len(others))
        parts = {
            "lexical": np.concatenate([self._lexical_scores(key, others), similar.scores[fresh]]),
            "contextual": self._contextual_scores(ids, tag, neighbours),
            "external": np.pad([float(form in external) for form in others], padding),
            "channel": np.pad(
                [settings.channel_weight * posteriors.get(form, 0.0) for form in others], padding
            ),
        }
        scores = np.sum([*parts.values()], axis=0)
        best = np.argsort(-scores, kind="stable")[: SUMMED_FORMS + 1].tolist()
        forms = {i: others[i] if i < len(others) else self.lexicon.words[ids[i]] for i in best}
        best = [i for i in best if forms[i] != key or is_lengthened(message.words[index])]
        bar = settings.min_score + settings.keep_weight * posteriors.get(KEPT, 0.0)
        if not best or (message.targets is not None and scores[best[0]] < bar):
            return []
        # The winner's confidence passes 0.5 where its score passes the paper's threshold.
        confidence = 1 / (1 + math.exp(min(SHARPNESS * (bar - scores[best[0]]), 50)))
        rest = [
            (1 - confidence) * p
            for p in softmax([SHARPNESS * s for s in (*scores[best[1:]], max(bar, scores[best[0]]))])
        ]
        evidence = [
            {name: float(values[i]) for name, values in parts.items()} if explain else None for i in best
        ]
        ranked = [
            Candidate(forms[i], min(p, confidence), 1, e)
            for i, p, e in zip(best, [confidence, *rest], evidence)
        ]
        return [*ranked, Candidate(KEPT, 1 - sum(candidate.probability for candidate in ranked))]

"""The paper's kinds of evidence, each with its weight, in one softmax with keeping the word."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import NamedTuple

import numpy as np

from ...candidates.similarity import plain
from ...en.patterns import TRANSLITERATIONS
from ...io.dictionary import Dictionary
from ...resources.lexicon import Kind
from ...resources.store import Resources
from ...resources.tagger import Tagger
from ...text.words import BEGIN, END, is_lengthened
from ..shared.cache import BatchCache
from ..shared.decoding import softmax
from ..shared.lattice import doubtful_indices, looks_like_name
from ..shared.protocol import KEPT, Candidate, Message, Proposal
from .associations import AssociationGraph
from .lexical import LexicalSimilarity, could_shorten
from .settings import GraphSettings, Weights
from .word_graph import WordGraph

GRAPH_SHORTLIST, WEIGHTED_FORMS = 40, 5  # the forms scored in context, and those proposed
LIKEST = 200  # the words with the most similar edges, among which long forms of a short word are sought
LIKENESS_FLOOR = 0.02  # below it even the highest similarity is chance
KEPT_TAGS = frozenset("^!G$")  # proper nouns, interjections, abbreviations, numerals
LONG_WORD = 10  # more letters than these make no difference to keeping a word
CONTEXTUAL = ("association", "likeness", "tag", "frequency")

FormFeatures = dict[str, np.ndarray]  # by the name of a weight, one value for each form
NeighbourIds = list[tuple[int, int]]  # (lexicon id, offset)


class Forms(NamedTuple):
    """A written word's candidates, with the features that are the same wherever it stands."""

    forms: list[str]
    first_ids: np.ndarray  # of each form's first word
    last_ids: np.ndarray
    features: FormFeatures


class WordFeatures(NamedTuple):
    """All that the softmax reads of one doubtful word in its message."""

    position: int
    forms: list[str]
    changing: FormFeatures
    keeping: dict[str, float]


class WeightedRanker:
    """Ranks by the `weights` of the settings. It reads nothing of UNLOL's channel."""

    def __init__(
        self,
        resources: Resources,
        graph: AssociationGraph,
        tagger: Tagger,
        dictionary: Dictionary,
        settings: GraphSettings,
    ) -> None:
        self._lexicon, self._graph, self._tagger = resources.lexicon, graph, tagger
        self._dictionary, self._settings = dictionary, settings
        self._weights = asdict(Weights.from_dict(settings.weights or {}))
        self._words = WordGraph(graph, len(self._lexicon.words))
        self._lexical = LexicalSimilarity(self._lexicon, settings)
        self._forms: BatchCache[str, Forms] = BatchCache(
            lambda keys: [*map(self._find_forms, keys, self._lexical.near(keys))], 5000
        )

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of its doubtful words, except where the method abstains."""
        doubtful = [doubtful_indices(message, self._lexicon) for message in messages]
        forms = self._forms.get(message.keys[i] for message, own in zip(messages, doubtful) for i in own)
        proposals = []
        for message, indices in zip(messages, doubtful):
            tags = self._tagger(message.keys) if indices else []
            ranked = {i: self._rank(message, i, tags[i][0], forms[message.keys[i]], explain) for i in indices}
            proposals.append({i: candidates for i, candidates in ranked.items() if candidates})
        return proposals

    def features(self, messages: Sequence[Message]) -> Iterator[list[WordFeatures]]:
        """For each message, the features of its doubtful words, for fitting the weights."""
        doubtful = [doubtful_indices(message, self._lexicon) for message in messages]
        forms = self._forms.get(message.keys[i] for message, own in zip(messages, doubtful) for i in own)
        for message, indices in zip(messages, doubtful):
            tags = self._tagger(message.keys) if indices else []
            yield [self._word_features(message, i, tags[i][0], forms[message.keys[i]]) for i in indices]

    def _word_features(self, message: Message, index: int, tag: str, found: Forms) -> WordFeatures:
        neighbours = self._neighbours(message, index)
        changing = self._change_features(message.words[index], tag, neighbours, found)
        changes = _changes(message, index, found.forms)
        return WordFeatures(
            index,
            [found.forms[i] for i in changes],
            {name: values[changes] for name, values in changing.items()},
            self._keep_features(message, index, tag, neighbours),
        )

    def _rank(self, message: Message, index: int, tag: str, found: Forms, explain: bool) -> list[Candidate]:
        neighbours = self._neighbours(message, index)
        forms, features = found.forms, self._change_features(message.words[index], tag, neighbours, found)
        scores = self._weighed(features)
        changes = _changes(message, index, forms)
        best = changes[np.argsort(-scores[changes], kind="stable")].tolist()
        if message.targets is None:
            keeping = self._keep_features(message, index, tag, neighbours)
            bar = sum(self._weights[name] * value for name, value in keeping.items())
        else:
            bar = self._settings.min_score
        if not best or (message.targets is not None and scores[best[0]] < bar):
            return []
        ranked = [
            Candidate(forms[i], probability, 1, self._evidence(features, i) if explain else None)
            for i, probability in zip(best[:WEIGHTED_FORMS], softmax([*scores[best].tolist(), bar]))
        ]
        staying = max(1 - sum(candidate.probability for candidate in ranked), 0.0)
        return [*ranked, Candidate(KEPT, staying, 1, {"keep": bar} if explain else None)]

    def _change_features(self, word: str, tag: str, neighbours: NeighbourIds, found: Forms) -> FormFeatures:
        """The evidence for each form that a word with this tag may take."""
        _, first_ids, last_ids, features = found
        return features | {
            "lengthened": features["same_letters"] * is_lengthened(word),
            "tag": self._tag_fit(first_ids, tag),
            "association": self._association(first_ids, last_ids, neighbours),
        }

    def _keep_features(
        self, message: Message, index: int, tag: str, neighbours: NeighbourIds
    ) -> dict[str, float]:
        """The evidence that a word with this tag should stay."""
        lexicon, key = self._lexicon, message.keys[index]
        ids = lexicon.ids([key])
        seen = bool(ids[0] != lexicon.unknown)
        association = self._association(ids, ids, neighbours)
        return {
            "keep": 1.0,
            "keep_association": seen * float(association[0]),
            "keep_frequency": float(lexicon.log_counts[ids[0]]),
            "keep_capitals": seen * float(lexicon.shares[ids[0], :2].sum()),
            "keep_listed": float(lexicon.kinds[ids[0]] != Kind.UNLISTED),
            "keep_length": min(len(key), LONG_WORD),
            "keep_name": float(looks_like_name(message, index)),
            "keep_tag": float(tag in KEPT_TAGS),
        }

    def _find_forms(self, key: str, near: np.ndarray) -> Forms:
        lexicon, number = self._lexicon, int(self._lexicon.ids([key])[0])
        listed = [*self._dictionary.get(key, []), *self._dictionary.get(plain(key), [])]
        listed += [form for (written, _), form in TRANSLITERATIONS.items() if written == key]
        edges = self._settings.use_edges
        likest = (lexicon.words[i] for i in self._words.likest(number, LIKEST).tolist()) if edges else ()
        long_forms = [word for word in likest if word in lexicon.standard and could_shorten(word, key)]
        forms, features = self._lexical.compare(key, list(dict.fromkeys([*listed, *long_forms])), near)
        first_ids = lexicon.ids(form.partition(" ")[0] for form in forms)
        last_ids = lexicon.ids(form.rpartition(" ")[2] for form in forms)
        likeness = self._words.likeness(number, first_ids) if edges else np.zeros(len(forms))
        log_counts = np.minimum(lexicon.log_counts[first_ids], lexicon.log_counts[last_ids])
        features |= {
            "dictionary": np.array([form in listed for form in forms], float),
            "frequency": log_counts - math.log(lexicon.total),
            # A share of the best, since a rare word's few edges make it little like any other.
            "likeness": likeness / (likeness.max(initial=0) + LIKENESS_FLOOR),
        }
        best = np.argsort(-self._weighed(features), kind="stable")[:GRAPH_SHORTLIST]
        shortlisted = {name: values[best] for name, values in features.items()}
        return Forms([forms[i] for i in best], first_ids[best], last_ids[best], shortlisted)

    def _neighbours(self, message: Message, index: int) -> NeighbourIds:
        reach = self._settings.max_distance if self._settings.use_edges else 0
        offsets = [n for n in range(-reach, reach + 1) if n and -1 <= index + n <= len(message.keys)]
        places = (index + offset for offset in offsets)
        keys = (BEGIN if i < 0 else END if i == len(message.keys) else message.keys[i] for i in places)
        return list(zip(self._lexicon.ids(keys).tolist(), offsets))

    def _association(
        self, first_ids: np.ndarray, last_ids: np.ndarray, neighbours: NeighbourIds
    ) -> np.ndarray:
        total = np.zeros(len(first_ids))
        for word, offset in neighbours:
            total += self._words.association(last_ids if offset > 0 else first_ids, word, offset) / abs(
                offset
            )
        return total

    def _tag_fit(self, ids: np.ndarray, tag: str) -> np.ndarray:
        """ln P(tag | word), with a floor for the tagger's mistakes."""
        nodes = self._graph.find(ids, tag)
        tagged = np.where(nodes >= 0, self._graph.frequencies[nodes], 0)
        return np.log((tagged + 1) / (self._words.frequencies(ids) + 5) + 0.02)

    def _weighed(self, features: Mapping[str, np.ndarray]) -> np.ndarray:
        return np.sum(
            [self._weights[name] * values.astype(float) for name, values in features.items()], axis=0
        )

    def _evidence(self, features: FormFeatures, number: int) -> dict[str, float]:
        """The weighted features of one form, summed into the paper's three scores."""
        scores = dict.fromkeys(("lexical", "contextual", "external"), 0.0)
        for name, values in features.items():
            kind = "external" if name == "dictionary" else "contextual" if name in CONTEXTUAL else "lexical"
            scores[kind] += self._weights[name] * float(values[number])
        return scores


def _changes(message: Message, index: int, forms: list[str]) -> np.ndarray:
    """The positions of the forms that would change the word. Its own key does so if it is lengthened."""
    key, lengthened = message.keys[index], is_lengthened(message.words[index])
    return np.flatnonzero([lengthened or form != key for form in forms])

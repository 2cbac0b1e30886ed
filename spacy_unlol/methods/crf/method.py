"""Tagging each word with a correction type, then choosing among that type's candidates."""

from collections.abc import Sequence

import numpy as np

from ...candidates.retrieval import Retriever, Spellings
from ...io.dictionary import Dictionary
from ...io.labelled import Labelled
from ...resources import crfsuite
from ...resources.archive import pack, unpack
from ...resources.crfsuite import CrfModel
from ...resources.store import Resources
from ...text.words import BEGIN, END, fold, is_lengthened, spelling_of
from ..shared.decoding import softmax
from ..shared.label_counts import LabelCounts, count_labels, gold_changes
from ..shared.method_file import load_method_file, pack_method
from ..shared.protocol import KEPT, Candidate, Message, Proposal
from .corrections import FAR, NEAR, UNCHANGED, correction_type
from .features import Features
from .settings import CrfSettings

CRF_FILE, CRF_MODEL_FILE, COUNTS_FILE = "crf.npz", "crf.crfsuite", "crf_memory.npz"
LEAST_DOUBT = 0.02  # a word that is surer than this to stay gets no candidates
BIGRAM_SMOOTHING = 20.0  # how many tokens' worth of unigram probability a bigram estimate starts from
CRF_FORMS = 5


def gold_types(message: Labelled) -> list[str]:
    """Each word's correction type, by its label."""
    changes = gold_changes(message)
    return [
        correction_type(fold(word), changes.get((i, 1), fold(word))) for i, word in enumerate(message.words)
    ]


def train(
    resources: Resources, labelled: Sequence[Labelled], dictionary: Dictionary, settings: CrfSettings
) -> dict[str, bytes]:
    """Train the type tagger on labelled messages, and return the method's files by name."""
    features = Features(resources, dictionary, settings)
    sequences = (
        (features(Message.of(message.words)), gold_types(message)) for message in labelled if message.words
    )
    model = crfsuite.train_crf(sequences, l1=settings.l1, l2=settings.l2, iterations=settings.iterations)
    label_counts = {
        word: forms
        for word, forms in count_labels(labelled).items()
        if settings.remember_labels and any(forms)
    }
    return {
        CRF_FILE: pack_method(settings, dictionary),
        CRF_MODEL_FILE: model,
        COUNTS_FILE: pack(label_counts),
    }


class CrfMethod:
    """The `crf` method, from a model's files."""

    splits_compounds = False

    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self.settings, self.dictionary = load_method_file(resources, CRF_FILE, CrfSettings)
        self.threshold = self.settings.threshold
        self.label_counts: LabelCounts = resources.get(COUNTS_FILE, lambda data: unpack(data)[0])
        self.features = Features(resources, self.dictionary, self.settings)
        self.model = resources.get(CRF_MODEL_FILE, CrfModel)

    def types(self, message: Message) -> list[str]:
        """Each word's likeliest correction type."""
        return [label for label, _ in self.model.tag(self.features(message))] if message.words else []

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of the words that the tagger doubts."""
        proposals: list[Proposal] = [{} for _ in messages]
        for message, proposal in zip(messages, proposals):
            indices = message.open_indices()
            for i, marginals in zip(
                indices, self.model.marginals(self.features(message), indices) if indices else ()
            ):
                stays = marginals.pop(UNCHANGED, 0.0) * (message.targets is None)
                if stays < 1 - LEAST_DOUBT and (
                    ranked := self._correct(message, i, marginals, 1 - stays, explain)
                ):
                    proposal[i] = [*ranked, Candidate(KEPT, stays)]
        return proposals

    def _correct(
        self, message: Message, index: int, marginals: dict[str, float], change: float, explain: bool
    ) -> list[Candidate]:
        """The candidates of the likeliest type. If the word has to change, of the likeliest type that has any."""
        kinds = sorted(marginals, key=lambda kind: -marginals[kind])
        for kind in kinds[:1] if message.targets is None else [*kinds, NEAR]:
            if priors := self._candidates(message, index, kind):
                forms = list(priors)
                fits = self._bigram_fit(message, index, forms) if len(forms) > 1 else np.zeros(1)
                scores = fits + np.array([*priors.values()])
                shares = softmax(scores.tolist())
                best = np.argsort(-scores, kind="stable")[:CRF_FORMS].tolist()
                evidence = [
                    {kind: marginals.get(kind, 0.0), "bigrams": fits[i]} if explain else None for i in best
                ]
                return [Candidate(forms[i], change * shares[i], 1, e) for i, e in zip(best, evidence)]
        return []

    def _candidates(self, message: Message, index: int, kind: str) -> dict[str, float]:
        """Forms of the given type, each with a log prior."""
        key, written = message.keys[index], fold(message.words[index])
        seen = self.label_counts.get(spelling_of(message.words[index], key), {})
        if remembered := {
            form: np.log(n) for form, n in seen.items() if form and correction_type(written, form) == kind
        }:
            return remembered
        family = (NEAR, FAR) if kind in (NEAR, FAR) else (kind,)
        suggested = [
            form for form in self.dictionary.get(key, ()) if correction_type(written, form) in family
        ]
        weight = self.settings.similarity_weight
        if len(suggested) == 1 or (suggested and weight):
            return dict.fromkeys(suggested, 0.0)
        if weight and kind in (NEAR, FAR):
            retriever, query = Retriever.load(self.resources), Spellings([key])
            groups, form_numbers = retriever.scan(query, 30)
            closeness = query.compare(groups, retriever.standard, form_numbers).closeness
            priors = dict(zip(retriever.standard.words[form_numbers], (weight * closeness).tolist()))
        else:
            priors = dict.fromkeys([*suggested, *self.features.generator.candidates(key, kind)], 0.0)
        return {form: prior for form, prior in priors.items() if form != key or is_lengthened(written)}

    def _bigram_fit(self, message: Message, index: int, forms: list[str]) -> np.ndarray:
        """ln P(form | previous word) + ln P(next word | form)."""
        lexicon, bigrams, keys = self.resources.lexicon, self.resources.bigrams, message.keys
        before, after = lexicon.ids(
            [keys[index - 1] if index else BEGIN, [*keys[index + 1 : index + 2], END][0]]
        )
        firsts, lasts = (lexicon.ids(form.split()[side] for form in forms) for side in (0, -1))

        def conditional(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            prior = BIGRAM_SMOOTHING * (lexicon.counts[right] + 1) / lexicon.total
            return np.log((bigrams.count(left, right) + prior) / (lexicon.counts[left] + BIGRAM_SMOOTHING))

        return conditional(before, firsts) + conditional(lasts, after)

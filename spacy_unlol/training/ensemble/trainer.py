"""The ensemble's training, step by step.

A message's own labels must not be among the counts that its features are made from. So the examples are cut into
folds, and each fold is read through a table made from the others' labels.
"""

import logging
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from ...errors import UnlolError
from ...io.edited import Edited
from ...methods.ensemble.channel import ChannelCandidates
from ...methods.ensemble.labels import Labels
from ...methods.ensemble.lookup import Lookup
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.network import Network
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.ensemble.spacing import respaced
from ...methods.ensemble.width import Width
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.store import Resources
from ..context.step import ContextModel
from .examples import FOLDS, MULTILEXNORM, STANDARD, Example, count_answers, example_of
from .fitting import RankingData, Schedule, fit
from .labelled import EnsembleData, close_unlabelled_errors, labelled_examples
from .lexical import featurize_all, gather_resources, pair_spellings
from .look_alikes import LookAlikes
from .new_fields import as_new_field, without_words
from .rankers import fit_rankers
from .ranking_data import context_data, screener_data
from .synthetic import Noise
from .table_builder import SpellingTableBuilder

WIDTH = Width(8, -8.75, -6.0, (-4.0, -6.0), neighbours_of_unlisted=2)
SCREENER_SCHEDULE, GATE_SCHEDULE = Schedule((64, 32), 5), Schedule((32,), 3)
LOWER_CASE_SHARE, TARGET_MESSAGES, TARGET_WEIGHT = 0.3, 6000, 0.5
LOOK_ALIKE_WEIGHT, NEW_FIELD_WEIGHT, PROSE_WEIGHT = 1.0, 0.5, 1.5
ERROR_PASSES = 2  # over the messages; they share the weight of the synthetic errors
PHRASE_SIZES, OFTEN_CHANGED = (3, 5), 0.2
CROP_SIZES, CROP_WEIGHT = (1, 1, 2), 0.5  # labelled messages have three words or more

logger = logging.getLogger("spacy_unlol")


class EnsembleTrainer:
    """`resources` has UNLOL and the files of `context`."""

    def __init__(
        self, resources: Resources, context: ContextModel, data: EnsembleData, settings: EnsembleSettings
    ) -> None:
        self.settings, self._channel = settings, ChannelCandidates(resources)
        self._rng = np.random.default_rng(settings.seed)
        vocab = resources.get(CorpusVocabulary.FILE, CorpusVocabulary.from_bytes)
        labelled = labelled_examples(data, vocab)
        label_counts = count_answers(labelled, ())
        if not any(form for _, _, form in label_counts):
            raise UnlolError(
                "The labelled data changes no word, so there is nothing to learn. Check its format."
            )
        self.lexical = gather_resources(resources, label_counts, data.typo_pairs, settings)
        pairs = pair_spellings(self.lexical)
        self._pairs = set(pairs)
        self._of_folds = [
            count_answers((e for e in labelled if e.fold == f), self._pairs) for f in range(FOLDS)
        ]
        self._label_counts = sum(self._of_folds, Counter())
        self.lexical = replace(self.lexical, labels=Labels.of(self._label_counts, self.lexical.vocab))
        self.examples = self._with_copies(labelled, data)
        spellings = dict.fromkeys([*self.lexical.vocab.words(), *pairs])
        self._pairs |= {pair for example in self.examples for pair in self._odd_pairs(example)}
        spellings |= dict.fromkeys(s for e in self.examples for s, _ in e.labelled_spellings(self._pairs))
        self._single_source = frozenset(context.single_source_words)
        featurized = featurize_all(list(spellings), self.lexical, self._channel, context.mean_contexts)
        self._builder = SpellingTableBuilder(featurized, self.lexical, pairs)

    def _odd_pairs(self, example: Example) -> list[str]:
        """The pairs that may have their entries worked out in use, so that the screener learns of such too."""
        keys, lexical, indices = example.message.keys, self.lexical, set(example.message.open_indices())
        pairs = ((keys[i], keys[i + 1]) for i in indices if i + 1 in indices)
        odd = (pair for pair in pairs if not lexical.common_words.issuperset(pair))
        return [" ".join(pair) for pair in odd if respaced(*pair, lexical)]

    def _with_copies(self, labelled: list[Example], data: EnsembleData) -> list[Example]:
        """The labelled examples, prose, synthetic ones, and copies: lowered, cropped or with their targets named."""
        rng = random.Random(self.settings.seed)
        close_unlabelled_errors(labelled, self.lexical.labels)
        prose = [example_of(Edited(text), None, PROSE_WEIGHT) for text in data.prose]
        standard, benchmark = ([e for e in labelled if e.label_set == s] for s in (STANDARD, MULTILEXNORM))
        lowered = [
            e for e in standard + prose if rng.random() < LOWER_CASE_SHARE or len(standard) < TARGET_MESSAGES
        ]
        copies = [e.lowered(e.weight) for e in lowered + benchmark]
        changed = [e for e in standard if e.answers]
        named = rng.sample(changed, min(len(changed), TARGET_MESSAGES)) + [e for e in benchmark if e.answers]
        copies += [(e if rng.random() < 0.5 else e.lowered(1)).given(TARGET_WEIGHT) for e in named]
        if self.settings.synthetic_weight:
            made = self._synthetic(standard + prose, data.typo_pairs)
            copies += [e.lowered(e.weight) if rng.random() < LOWER_CASE_SHARE else e for e in made]
        for example, size in product(standard + prose, CROP_SIZES):
            if (room := len(example.message.words) - size) > 0:
                copies.append(example.cropped(rng.randint(0, room), size, CROP_WEIGHT))
        return labelled + prose + copies + [copy for example in prose for copy in self._phrases(example, rng)]

    def _synthetic(self, texts: list[Example], typo_pairs: Sequence[tuple[str, str]]) -> list[Example]:
        rng, weight = random.Random(self.settings.seed), self.settings.synthetic_weight
        noise, look_alikes = Noise(self.lexical, typo_pairs, rng), LookAlikes(self.lexical, rng)
        glued = [*noise.glued_sentences(texts, weight), *look_alikes.identifiers(texts, weight)]
        return [
            *noise.errors(texts * ERROR_PASSES, weight / ERROR_PASSES),
            *look_alikes.possessives(texts, weight),
            *look_alikes.shorthand(texts, LOOK_ALIKE_WEIGHT),
            *look_alikes.initials(texts, LOOK_ALIKE_WEIGHT),
            *look_alikes.terms(texts, weight),
            *glued,
            *(example.cropped(min(example.answers)[0], 1, CROP_WEIGHT * weight) for example in glued),
        ]

    def _phrases(self, prose: Example, rng: random.Random) -> Iterator[Example]:
        """Short phrases around each word that the labels often change, as they do `cause`, but that is right here."""
        for index in prose.message.open_indices():
            kept, changed = self.lexical.labels.totals(prose.message.keys[index])
            if changed[STANDARD] > max(OFTEN_CHANGED * kept[STANDARD], 5):
                for size in PHRASE_SIZES:
                    start = max(index - rng.choice([0, rng.randrange(size)]), 0)
                    yield prose.cropped(start, size, 1).lowered(LOOK_ALIKE_WEIGHT)

    def train(self) -> EnsembleModel:
        screener, folds = self.fit_screener()
        logger.info("Training the gate.")
        gate = self._fit(self.ranking_data(folds, None), GATE_SCHEDULE)
        logger.info("Training the rankers.")
        return self.model(screener, gate, fit_rankers(self.ranking_data(folds, gate), self.settings))

    def fit_screener(self) -> tuple[Network, list[tuple[list[Example], Lookup]]]:
        """The screener, and each fold's examples with the table that they are read through."""
        logger.info("Training the screener.")
        parts, prepared = [], []
        for fold, own in enumerate(self._of_folds):
            examples = [example for example in self.examples if example.fold == fold]
            lexical = replace(self.lexical, labels=Labels.of(self._label_counts - own, self.lexical.vocab))
            spellings = (s for e in examples for s, _ in _opened(e).labelled_spellings(self._pairs))
            if examples and (found := self._builder.unscreened(lexical, spellings)):
                parts.append(screener_data(examples, *found, self._pairs))
                prepared.append((examples, lexical, found))
        screener = self._fit(_all_of(parts), SCREENER_SCHEDULE)
        folds = []
        for examples, lexical, found in prepared:
            table = self._builder.table(*found, screener, WIDTH)
            new_field = as_new_field(examples, self._single_source, NEW_FIELD_WEIGHT)
            for some, known in (
                (examples, lexical),
                (new_field, without_words(lexical, self._single_source)),
            ):
                lookup = Lookup(
                    known, screener, table, self._builder.pair_codes, lambda: self._channel, WIDTH
                )
                folds.append((some, lookup))
        return screener, folds

    def ranking_data(self, folds: list[tuple[list[Example], Lookup]], gate: Network | None) -> RankingData:
        """The gate's training data, or given a gate the rankers'."""
        return _all_of([part for fold in folds for part in context_data(*fold, gate, self._rng)])

    def _fit(self, data: RankingData, schedule: Schedule) -> Network:
        return fit(data, schedule, 1000 * self.settings.seed, self.settings.without)

    def model(self, screener: Network, gate: Network, rankers: dict[str, list[Network]]) -> EnsembleModel:
        """The networks with the table of all labels, and a threshold of 0.5 unless the settings give one."""
        found = self._builder.unscreened(self.lexical)
        assert found
        table, pair_codes = self._builder.table(*found, screener, WIDTH), self._builder.pair_codes
        threshold = 0.5 if self.settings.threshold is None else self.settings.threshold
        return EnsembleModel(
            self.settings, self.lexical, table, pair_codes, screener, gate, rankers, threshold, width=WIDTH
        )


def _all_of(parts: Sequence[RankingData]) -> RankingData:
    if not any(len(part.sizes) for part in parts):
        raise UnlolError("No labelled word has a candidate. Train on a larger corpus, or give more labels.")
    return RankingData.joined(parts)


def _opened(example: Example) -> Example:
    """The example with every word open, since a closed word still needs its entry as a neighbour."""
    return replace(example, message=replace(example.message, targets=None, settled=set()))

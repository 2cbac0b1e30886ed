"""What the encoder reads in each epoch: labelled messages, essays, prose, and altered copies of them."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...io.edited import Edited
from ...methods.ensemble.lexical import LexicalResources
from ...methods.transformer.settings import TransformerSettings
from ...text.case_tokens import case_of, case_token
from ...text.words import STOP
from ..ensemble.altering import with_changes
from ..ensemble.examples import MULTILEXNORM, STANDARD, TYPOS, Example, example_of
from ..ensemble.labelled import EnsembleData, close_unlabelled_errors, labelled_examples
from ..ensemble.look_alikes import LookAlikes
from ..ensemble.synthetic import Noise
from ..finishing.case_corpus import CaseCorpus
from ..finishing.written_corpus import WrittenCorpus

NO_CASE = -1
PROSE_STRETCH = 18  # a paragraph is cut at the first full stop after so many words
# Of the messages, in each epoch:
LOWERED_CAREFUL_SHARE, LOWERED_OTHER_SHARE, NOISY_SHARE = 0.5, 0.15, 0.5
CROPPED_SHARE, GIVEN_SHARE, LOOK_ALIKE_SHARE = 0.15, 0.02, 0.1
COPY_WEIGHT = 0.5


class EpochExample(NamedTuple):
    """An example. If it was cased with care and is now in lower case, `cases` has each word's Case or NO_CASE."""

    example: Example
    cases: Sequence[int] = ()


class Epochs:
    """Labelled messages are in every epoch. Essays and prose teach less, and each is in one."""

    def __init__(self, data: EnsembleData, lexical: LexicalResources, settings: TransformerSettings) -> None:
        self._settings, self._rng = settings, random.Random(settings.seed)
        self.labelled = labelled_examples(data, lexical.vocab)
        self._noise = Noise(lexical, data.typo_pairs, self._rng)
        self._look_alikes = LookAlikes(lexical, self._rng)
        # Copies, since the ensemble counted its labels before any word was closed.
        copies = [replace(e, message=replace(e.message, settled={*e.message.settled})) for e in self.labelled]
        close_unlabelled_errors(copies, lexical.labels)
        prose = [part for text in data.prose for part in _stretches(example_of(Edited(text), None))]
        examples = [example for example in copies + prose if example.message.words]
        corpus = WrittenCorpus.of((example.message.words, 1) for example in examples)
        self._examples = list(zip(examples, CaseCorpus.of(corpus, ()).careful_lines().tolist()))

    def examples(self, epoch: int) -> list[EpochExample]:
        chance, epochs, found = self._rng.random, self._settings.epochs, []
        for number, (example, is_careful) in enumerate(self._examples):
            label_set = example.label_set
            if label_set in (None, TYPOS) and number % epochs != epoch:
                continue
            if label_set == MULTILEXNORM:  # there are few of these, and the benchmark has them in lower case
                found += [EpochExample(example), EpochExample(example.lowered(example.weight))]
                continue
            if self._settings.synthetic_weight and label_set != TYPOS and chance() < NOISY_SHARE:
                example = with_changes(example, self._noise.changes(example))
            teaches_case = is_careful and label_set != TYPOS
            if chance() < (LOWERED_CAREFUL_SHARE if teaches_case else LOWERED_OTHER_SHARE):
                cases = [*map(_case, example.message.words)] if teaches_case else []
                found.append(EpochExample(example.lowered(example.weight), cases))
            else:
                found.append(EpochExample(example))
        return [*found, *map(EpochExample, self._copies())]

    def _copies(self) -> Iterator[Example]:
        """Short messages, messages with their targets named, and right words that look like errors."""
        rng, standard = self._rng, [e for e, _ in self._examples if e.label_set == STANDARD]

        def some(share: float) -> list[Example]:
            return rng.sample(standard, int(share * len(standard)))

        for example in some(CROPPED_SHARE):
            start = rng.randrange(len(example.message.words))
            yield example.cropped(start, rng.randint(1, 3), COPY_WEIGHT)
        yield from (example.given(COPY_WEIGHT) for example in some(GIVEN_SHARE) if example.answers)
        if self._settings.synthetic_weight:
            look_alikes = self._look_alikes
            for make in (look_alikes.shorthand, look_alikes.identifiers, self._noise.glued_sentences):
                for copy in make(some(LOOK_ALIKE_SHARE), 1.0):
                    yield copy.lowered(copy.weight) if rng.random() < LOWERED_OTHER_SHARE else copy


def _case(word: str) -> int:
    return case_of(word) if case_token(word).is_word else NO_CASE


def _stretches(paragraph: Example) -> Iterator[Example]:
    start, words = 0, paragraph.message.words
    for end, key in enumerate(paragraph.message.keys, 1):
        if end == len(words) or (key == STOP and end - start > PROSE_STRETCH and words[end].istitle()):
            yield paragraph.cropped(start, end - start, paragraph.weight)
            start = end

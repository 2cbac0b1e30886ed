"""Teaching a trained ensemble more words: a user's vocabulary, or a field's terms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from .entries import Entries
from .model import EnsembleModel

VOCABULARY_COUNT = 1500  # a user's word is ranked like one that the corpus has this often
VOCABULARY_BIAS = 3.0  # offsets that such a frequent word has never been seen beside any neighbour


def with_counts(model: EnsembleModel, counts: Mapping[str, float]) -> EnsembleModel:
    """The model with each word's count raised to at least the given one. A new word has no candidates yet."""
    knowledge, size = model.knowledge, len(model.knowledge.wordbook.tokens)
    wordbook = knowledge.wordbook.with_counts(counts)
    added = len(wordbook.tokens) - size
    labels = replace(
        knowledge.labels, wordbook=wordbook, kept=np.pad(knowledge.labels.kept, ((0, added), (0, 0)))
    )
    knowledge = replace(knowledge, wordbook=wordbook, labels=labels)
    biases = None if model.field_biases is None else np.pad(model.field_biases, (0, added))
    return replace(
        model, knowledge=knowledge, table=model.table.with_blanks(size, added), field_biases=biases
    )


def with_own_words(model: EnsembleModel, counts: Mapping[str, float]) -> EnsembleModel:
    """The model with words that it never changes and offers as corrections, each with its count."""
    model = with_counts(model, counts)
    knowledge = replace(model.knowledge, own_words=model.knowledge.own_words | set(counts))
    return replace(model, knowledge=knowledge)


def with_vocabulary(model: EnsembleModel, words: Sequence[str]) -> EnsembleModel:
    """The model with own words that come without any text."""
    model = with_own_words(model, dict.fromkeys(words, VOCABULARY_COUNT))
    wordbook = model.knowledge.wordbook
    biases = np.zeros(len(wordbook.tokens), np.float16)
    biases[:] = 0 if model.field_biases is None else model.field_biases
    ids = wordbook.ids(words)
    biases[ids[wordbook.counts[ids] <= VOCABULARY_COUNT]] = VOCABULARY_BIAS
    return replace(model, field_biases=biases)


def with_entries(model: EnsembleModel, ids: np.ndarray, entries: Entries) -> EnsembleModel:
    """The model with these entries for these wordbook ids."""
    numbers = np.arange(len(model.table))
    numbers[ids] = len(model.table) + np.arange(len(ids))
    return replace(model, table=Entries.joined([model.table, entries]).take(numbers))

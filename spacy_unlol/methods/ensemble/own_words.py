"""Teaching a trained ensemble more words: a user's vocabulary, or a field's terms."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from .model import EnsembleModel
from .spelling_table import SpellingTable

VOCABULARY_COUNT = 1500  # a user's word is ranked like one that the corpus has this often
VOCABULARY_BIAS = 3.0  # offsets that such a frequent word has never been seen beside any neighbour


def with_counts(model: EnsembleModel, counts: Mapping[str, float]) -> EnsembleModel:
    """The model with each word's count raised to at least the given one. A new word has no candidates yet."""
    lexical, size = model.lexical, len(model.lexical.vocab.tokens)
    vocab = lexical.vocab.with_counts(counts)
    added = len(vocab.tokens) - size
    labels = replace(lexical.labels, vocab=vocab, kept=np.pad(lexical.labels.kept, ((0, added), (0, 0))))
    lexical = replace(lexical, vocab=vocab, labels=labels)
    biases = None if model.field_biases is None else np.pad(model.field_biases, (0, added))
    return replace(model, lexical=lexical, table=model.table.with_blanks(size, added), field_biases=biases)


def with_own_words(model: EnsembleModel, counts: Mapping[str, float]) -> EnsembleModel:
    """The model with words that it never changes and offers as corrections, each with its count."""
    model = with_counts(model, counts)
    lexical = replace(model.lexical, own_words=model.lexical.own_words | set(counts))
    return replace(model, lexical=lexical)


def with_vocabulary(model: EnsembleModel, words: Sequence[str]) -> EnsembleModel:
    """The model with own words that come without any text."""
    model = with_own_words(model, dict.fromkeys(words, VOCABULARY_COUNT))
    vocab = model.lexical.vocab
    biases = np.zeros(len(vocab.tokens), np.float16)
    biases[:] = 0 if model.field_biases is None else model.field_biases
    ids = vocab.ids(words)
    biases[ids[vocab.counts[ids] <= VOCABULARY_COUNT]] = VOCABULARY_BIAS
    return replace(model, field_biases=biases)


def with_entries(model: EnsembleModel, ids: np.ndarray, entries: SpellingTable) -> EnsembleModel:
    """The model with these entries for these vocabulary ids."""
    numbers = np.arange(len(model.table))
    numbers[ids] = len(model.table) + np.arange(len(ids))
    return replace(model, table=SpellingTable.joined([model.table, entries]).take(numbers))

"""Giving a field's words their counts, their neighbours and their rows in the cloze model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_counts, with_own_words
from ...resources.cloze_model import ENDING_ROWS, ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from ...resources.ngrams import ngram_codes
from ..context.corpus import Corpus
from ..context.counting import Stream, stream_of
from ..context.mean_contexts import find_mean_contexts
from .survey import Survey

# One use in the field counts as this many in the model's far larger corpus, at most.
MOST_WEIGHT = 30
TRUST, BIAS_SMOOTHING, MOST_BIAS = (
    0.5,
    5,
    3,
)  # the ranker reads part of a field's nature off each message already
LEAST_LENDER_COUNT, TERMS_AT_ONCE = 200, 500


def with_field(
    model: EnsembleModel,
    lines: Sequence[str],
    terms: Mapping[str, int],
    spellings: Mapping[str, int],
    seed: int,
) -> tuple[EnsembleModel, np.ndarray]:
    """The model with the terms as its own words and the other spellings counted, and the mean contexts in the field."""
    corpus, lexical = Corpus.read(lines), model.lexical
    weight = float(np.clip(lexical.vocab.total / len(corpus.numbers), 1, MOST_WEIGHT))

    def count(word: str) -> int:
        return lexical.vocab.counts.item(lexical.stats(word).id)

    model = with_counts(model, {word: count(word) + uses for word, uses in spellings.items()})
    model = with_own_words(model, {word: count(word) + weight * uses for word, uses in terms.items()})
    vocab, network = model.lexical.vocab, model.lexical.cloze
    stream, ids = stream_of(corpus, vocab), vocab.ids(list(terms))
    mean_contexts = find_mean_contexts(stream, vocab, network, seed)
    vocab = replace(vocab, cloze_rows=_with_borrowed_rows(vocab, network, ids, mean_contexts))
    ngrams = model.lexical.ngrams.plus(*_ngrams_with(ids, stream, vocab, weight))
    labels = replace(model.lexical.labels, vocab=vocab)
    return replace(
        model, lexical=replace(model.lexical, vocab=vocab, ngrams=ngrams, labels=labels)
    ), mean_contexts


def with_field_biases(model: EnsembleModel, found: Survey) -> EnsembleModel:
    """Where `sum` is far commoner than elsewhere, it is that much less likely to be a typo of `some`.

    Only a word's right uses count, or a field's errors would vouch for themselves.
    """
    vocab = model.lexical.vocab
    right_uses = np.zeros(len(vocab.tokens))
    for word, uses in found.uses.items():
        if word in vocab.index:
            right_uses[vocab.index[word]] = uses * (1 - found.chance(word))
    is_word = vocab.flags & Flag.WORD.value > 0
    expected = vocab.counts * is_word * (1 - model.table.chances[: len(vocab.tokens)] / 100)
    expected *= right_uses.sum() / expected.sum()
    biases = TRUST * np.log((right_uses + BIAS_SMOOTHING) / (expected + BIAS_SMOOTHING)).clip(
        -MOST_BIAS, MOST_BIAS
    )
    return replace(model, field_biases=biases.astype(np.float16))


def _ngrams_with(
    ids: np.ndarray, stream: Stream, vocab: CorpusVocabulary, weight: float
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs and triples that hold one of these ids, and their weighted counts."""
    tokens, is_term, known = stream.ids, np.isin(stream.ids, ids), stream.ids != vocab.unknown
    usable, has_term = known[:-1] & known[1:], is_term[:-1] | is_term[1:]
    pairs = ngram_codes(tokens[:-1], tokens[1:])[usable & has_term]
    inside = usable[:-1] & usable[1:] & (tokens[1:-1] != vocab.boundary)
    triples = ngram_codes(tokens[:-2], tokens[1:-1], tokens[2:])[inside & (has_term[:-1] | has_term[1:])]
    codes, counts = np.unique(np.append(pairs, triples), return_counts=True)
    return codes, weight * (counts - 0.75)  # a discount, since what was seen once is mostly chance


def _with_borrowed_rows(
    vocab: CorpusVocabulary, network: ClozeModel, ids: np.ndarray, mean_contexts: np.ndarray
) -> np.ndarray:
    """A term without a row of its own is read as the known word that fits its contexts best."""
    rows, is_word = vocab.cloze_rows.copy(), vocab.flags & Flag.WORD.value > 0
    lenders = rows[is_word & (rows >= ENDING_ROWS) & (vocab.counts >= LEAST_LENDER_COUNT)]
    ids = ids[(rows[ids] < ENDING_ROWS) & mean_contexts[ids].any(axis=1)]
    vectors, biases = network.vectors(lenders), network.biases(lenders)
    for start in range(0, len(ids) if len(lenders) else 0, TERMS_AT_ONCE):
        some = ids[start : start + TERMS_AT_ONCE]
        rows[some] = lenders[(mean_contexts[some].astype(np.float32) @ vectors.T + biases).argmax(axis=1)]
    return rows

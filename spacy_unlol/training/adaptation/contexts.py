"""Giving a field's words their counts, their neighbours and their rows in the gap network."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_counts, with_own_words
from ...resources.gap_network import ENDING_ROWS, GapNetwork
from ...resources.ngrams import ngram_codes
from ...resources.wordbook import Flag, Wordbook
from ..context.corpus import Corpus
from ..context.counting import Stream, stream_of
from ..context.habitats import find_habitats
from .survey import Survey

# One use in the field counts as this many in the model's far larger corpus, at most.
MOST_WEIGHT = 30
TRUST, SMOOTHING, MOST_BIAS = 0.5, 5, 3  # the ranker reads part of a field's nature off each message already
LEAST_LENDER_COUNT, TERMS_AT_ONCE = 200, 500


def with_field(
    model: EnsembleModel,
    lines: Sequence[str],
    terms: Mapping[str, int],
    spellings: Mapping[str, int],
    seed: int,
) -> tuple[EnsembleModel, np.ndarray]:
    """The model with the terms as its own words and the other spellings counted, and the habitats in the field."""
    corpus, knowledge = Corpus.read(lines), model.knowledge
    weight = float(np.clip(knowledge.wordbook.total / len(corpus.numbers), 1, MOST_WEIGHT))

    def count(word: str) -> int:
        return knowledge.wordbook.counts.item(knowledge.facts(word).id)

    model = with_counts(model, {word: count(word) + uses for word, uses in spellings.items()})
    model = with_own_words(model, {word: count(word) + weight * uses for word, uses in terms.items()})
    wordbook, network = model.knowledge.wordbook, model.knowledge.gap_network
    stream, ids = stream_of(corpus, wordbook), wordbook.ids(list(terms))
    habitats = find_habitats(stream, wordbook, network, seed)
    wordbook = replace(wordbook, gap_rows=_with_borrowed_rows(wordbook, network, ids, habitats))
    ngrams = model.knowledge.ngrams.plus(*_ngrams_with(ids, stream, wordbook, weight))
    labels = replace(model.knowledge.labels, wordbook=wordbook)
    return replace(
        model, knowledge=replace(model.knowledge, wordbook=wordbook, ngrams=ngrams, labels=labels)
    ), habitats


def with_field_biases(model: EnsembleModel, found: Survey) -> EnsembleModel:
    """Where `sum` is far commoner than elsewhere, it is that much less likely to be a slip for `some`.

    Only a word's right uses count, or a field's errors would vouch for themselves.
    """
    book = model.knowledge.wordbook
    right_uses = np.zeros(len(book.tokens))
    for word, uses in found.uses.items():
        if word in book.index:
            right_uses[book.index[word]] = uses * (1 - found.chance(word))
    is_word = book.flags & Flag.WORD.value > 0
    expected = book.counts * is_word * (1 - model.table.chances[: len(book.tokens)] / 100)
    expected *= right_uses.sum() / expected.sum()
    biases = TRUST * np.log((right_uses + SMOOTHING) / (expected + SMOOTHING)).clip(-MOST_BIAS, MOST_BIAS)
    return replace(model, field_biases=biases.astype(np.float16))


def _ngrams_with(
    ids: np.ndarray, stream: Stream, wordbook: Wordbook, weight: float
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs and triples that hold one of these ids, and their weighted counts."""
    tokens, is_term, known = stream.ids, np.isin(stream.ids, ids), stream.ids != wordbook.unknown
    usable, has_term = known[:-1] & known[1:], is_term[:-1] | is_term[1:]
    pairs = ngram_codes(tokens[:-1], tokens[1:])[usable & has_term]
    inside = usable[:-1] & usable[1:] & (tokens[1:-1] != wordbook.boundary)
    triples = ngram_codes(tokens[:-2], tokens[1:-1], tokens[2:])[inside & (has_term[:-1] | has_term[1:])]
    codes, counts = np.unique(np.append(pairs, triples), return_counts=True)
    return codes, weight * (counts - 0.75)  # a discount, since what was seen once is mostly chance


def _with_borrowed_rows(
    wordbook: Wordbook, network: GapNetwork, ids: np.ndarray, habitats: np.ndarray
) -> np.ndarray:
    """A term without a row of its own is read as the known word that fits its gaps best."""
    rows, is_word = wordbook.gap_rows.copy(), wordbook.flags & Flag.WORD.value > 0
    lenders = rows[is_word & (rows >= ENDING_ROWS) & (wordbook.counts >= LEAST_LENDER_COUNT)]
    ids = ids[(rows[ids] < ENDING_ROWS) & habitats[ids].any(axis=1)]
    vectors, biases = network.vectors(lenders), network.biases(lenders)
    for start in range(0, len(ids) if len(lenders) else 0, TERMS_AT_ONCE):
        some = ids[start : start + TERMS_AT_ONCE]
        rows[some] = lenders[(habitats[some].astype(np.float32) @ vectors.T + biases).argmax(axis=1)]
    return rows

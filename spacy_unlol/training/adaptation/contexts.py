"""Giving a field's words their counts, their neighbours and their rows in the cloze model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_counts
from ...resources.cloze_model import ENDING_ROWS, ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from ...resources.ngrams import ngram_codes
from ..context.corpus import Corpus
from ..context.counting import Stream, stream_of
from ..context.mean_contexts import find_mean_contexts
from .cloze_tuning import ClozeTuner
from .survey import Survey
from .terms import LIKELY_ERROR, is_known_error, is_name

# One use in the field counts as this many in the model's far larger corpus, at most. More only adds wrong edits.
MOST_WEIGHT, TERM_DISCOUNT = 10, 0.75
LEAST_NAME_COUNT = 60  # a rarer word is hardly ever chosen as a correction
TRUST = 0.5  # of a bias, since the ranker reads part of a field's nature off each message already
BIAS_SMOOTHING, MOST_BIAS = 5, 3
LEAST_LENDER_COUNT, TERMS_AT_ONCE = 200, 500


def with_field(
    model: EnsembleModel,
    lines: Sequence[str],
    found: Survey,
    terms: Mapping[str, int],
    spellings: Mapping[str, int],
    seed: int,
) -> tuple[EnsembleModel, np.ndarray]:
    """The model with the field's words and contexts counted and learned, and the mean contexts in the field.

    Contexts are learned from the lines as the model corrects them, or a field's errors would vouch for themselves.
    """
    corpus, lexical = Corpus.read(found.corrected(lines, terms)), model.lexical
    weight = float(np.clip(lexical.vocab.total / len(corpus.numbers), 1, MOST_WEIGHT))

    def count(word: str) -> int:
        return lexical.vocab.counts.item(lexical.stats(word).id)

    counts: dict[str, float] = {word: count(word) + uses for word, uses in spellings.items()}
    counts |= {word: count(word) + weight * uses for word, uses in terms.items()}
    counts |= {word: max(counts[word], LEAST_NAME_COUNT) for word in terms if is_name(word, found)}
    model = with_counts(model, counts)
    vocab, network, ids = model.lexical.vocab, model.lexical.cloze, model.lexical.vocab.ids(list(terms))
    mean_contexts = find_mean_contexts(stream_of(corpus, vocab), vocab, network, seed)
    vocab = replace(vocab, cloze_rows=_with_borrowed_rows(vocab, network, ids, mean_contexts))
    stream = stream_of(corpus, vocab)
    network = ClozeTuner(network, stream, vocab.cloze_rows.item(vocab.boundary), seed).tune()
    lexical = replace(
        model.lexical,
        vocab=vocab,
        cloze=network,
        ngrams=model.lexical.ngrams.plus(*_field_ngrams(ids, stream, vocab, weight)),
        labels=replace(model.lexical.labels, vocab=vocab),
    )
    as_written = stream_of(Corpus.read(lines), vocab)
    return replace(model, lexical=lexical), find_mean_contexts(as_written, vocab, network, seed)


def with_field_biases(model: EnsembleModel, found: Survey) -> EnsembleModel:
    """Where `sum` is far commoner than elsewhere, it is that much less likely to be a typo of `some`.

    A use counts for the word that was meant. Otherwise a field's errors would vouch for themselves, and `didn't`
    would seem rare where everyone writes `didnt`.
    """
    vocab = model.lexical.vocab
    right_uses = np.zeros(len(vocab.tokens))
    for word, uses in found.meant_uses().items():
        if word in vocab.index:
            right_uses[vocab.index[word]] = uses
    is_word = vocab.flags & Flag.WORD.value > 0
    expected = vocab.counts * is_word * (1 - model.table.chances[: len(vocab.tokens)] / 100)
    expected *= right_uses.sum() / expected.sum()
    biases = TRUST * np.log((right_uses + BIAS_SMOOTHING) / (expected + BIAS_SMOOTHING)).clip(
        -MOST_BIAS, MOST_BIAS
    )
    # The small doubts about each use of a frequent error add up to many right uses.
    errors = [w for w in found.changes if found.chance(w) > LIKELY_ERROR and is_known_error(w, model.lexical)]
    ids = vocab.ids(errors)
    biases[ids] = np.minimum(biases[ids], 0)
    return replace(model, field_biases=biases.astype(np.float16))


def _field_ngrams(
    ids: np.ndarray, stream: Stream, vocab: CorpusVocabulary, weight: float
) -> tuple[np.ndarray, np.ndarray]:
    """The pairs and triples that are repeated or hold one of these ids, and their weighted counts."""
    tokens, is_term, known = stream.ids, np.isin(stream.ids, ids), stream.ids != vocab.unknown
    is_word = tokens != vocab.boundary
    usable, has_term = known[:-1] & known[1:] & (is_word[:-1] | is_word[1:]), is_term[:-1] | is_term[1:]
    inside = usable[:-1] & usable[1:] & is_word[1:-1]
    pairs = ngram_codes(tokens[:-1], tokens[1:])[usable]
    triples = ngram_codes(tokens[:-2], tokens[1:-1], tokens[2:])[inside]
    codes, firsts, counts = np.unique(np.append(pairs, triples), return_index=True, return_counts=True)
    has_term = np.append(has_term[usable], (has_term[:-1] | has_term[1:])[inside])[firsts]
    # A discount, since what was seen once is mostly chance. Of a term, it is all that is known.
    discounted = counts - np.where(has_term, TERM_DISCOUNT, 1)
    return codes[discounted > 0], weight * discounted[discounted > 0]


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

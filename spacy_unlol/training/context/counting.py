"""From a corpus's tokens to the vocabulary, and to the stream of ids that the other parts learn from."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...resources.cloze_model import ending_row
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from ...resources.lexicon import UNLISTED_SIZE, Kind
from ...resources.ngrams import NO_WORD
from ...text.words import CLASSES, UNKNOWN, fold, keys_of
from .corpus import Corpus

MIN_WORD_COUNT, MIN_OTHER_COUNT = 3, 30
SMALL_CORPUS = 1_000_000  # tokens; below this every word is kept
OWN_ROWS = 50_000


class Stream(NamedTuple):
    """For each token of a corpus: its vocabulary id, its row in the cloze model, and its Shape."""

    ids: np.ndarray
    rows: np.ndarray
    shapes: np.ndarray


def listing_flags(entries: Iterable[str]) -> dict[str, int]:
    """Whether lists of words and names have each word in lower case, with a capital, or both."""
    flags: dict[str, int] = {}
    for entry in entries:
        flag = Flag.LISTED_WORD if entry.islower() else Flag.LISTED_NAME
        flags[fold(entry)] = flags.get(fold(entry), 0) | flag
    return flags


def build_vocabulary(
    corpus: Corpus,
    word_list: Mapping[str, tuple[int, Kind]],
    listed: Mapping[str, int],
    added: Iterable[str] = (),
) -> CorpusVocabulary:
    """The corpus's tokens but for the rarest, the word list and `added`. `listed` only marks words."""
    least = MIN_WORD_COUNT if len(corpus.numbers) > SMALL_CORPUS else 1
    counts = Counter(dict.fromkeys(CLASSES, 0))
    flags, shares = {}, {}
    for token, kind, count, share in zip(
        corpus.tokens, corpus.classes, corpus.counts().tolist(), corpus.case_shares().tolist()
    ):
        if kind is not None:
            counts[token if count >= MIN_OTHER_COUNT else kind] += count
        elif count >= least or token in word_list or token in listed:
            counts[token], shares[token], flags[token] = count, share, Flag.WORD | listed.get(token, 0)
    for word, key in zip(known := [*word_list, *added], keys_of(known)):
        if word == key and word not in counts and not word.endswith("'s"):
            counts[word], flags[word] = 0, Flag.WORD | listed.get(word, 0)
    kept = {UNKNOWN: 0, **dict.fromkeys(CLASSES, 0), **dict(counts.most_common(NO_WORD - len(CLASSES)))}
    return CorpusVocabulary.of(
        kept, shares, word_list, flags, min(OWN_ROWS, sum(count > 0 for count in kept.values()))
    )


def single_source_words(corpus: Corpus, vocab: CorpusVocabulary) -> list[str]:
    """The words outside the word list that the vocabulary would lack without one of the corpus's sources."""
    rare = compress(corpus.tokens, (corpus.counts_elsewhere() < MIN_WORD_COUNT).tolist())
    words = [word for word in rare if word in vocab.index]
    ids = vocab.ids(words)
    return [*compress(words, (vocab.flags[ids] == Flag.WORD.value) & (vocab.sizes[ids] == UNLISTED_SIZE))]


def stream_of(corpus: Corpus, vocab: CorpusVocabulary) -> Stream:
    """The corpus as the vocabulary numbers it."""
    ids = vocab.ids(
        [
            token if token in vocab.index else kind or UNKNOWN
            for token, kind in zip(corpus.tokens, corpus.classes)
        ]
    )
    rows = vocab.cloze_rows[ids]
    unknown = np.flatnonzero(ids == vocab.unknown)
    rows[unknown] = [ending_row(corpus.tokens[number]) for number in unknown.tolist()]
    return Stream(ids[corpus.numbers], rows[corpus.numbers], corpus.shapes)

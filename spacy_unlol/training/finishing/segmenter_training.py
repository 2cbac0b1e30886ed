"""Training the hashtag segmenter: counts from a corpus, and a ranker from hashtags with their readings."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from thinc.api import Adam

from ...arrays import expand_ranges, group_bounds, groups_of, log_softmax_within
from ...errors import UnlolError
from ...resources.lexicon import Kind
from ...resources.ngrams import ID_BITS, NO_WORD, Ngrams, ngram_codes
from ...resources.segmenter import PIECE_COLUMNS, USES_STEPS, Segmenter, marked_cuts, segment_token
from ...resources.spelling_odds import SpellingOdds
from ...text.case_tokens import Case, case_of
from ...text.words import fold
from ..layers import feed_forward, linear_layers
from .written_corpus import WrittenCorpus

LEAST_PIECE_USES, LEAST_USES_WITH_DIGITS, MOST_WORD_PAIRS = 3, 20, 1_200_000
HASHTAG_WEIGHT = 3  # one CamelCase hashtag's words count as this many uses in running text
RANKER_WIDTH, RANKER_COUNT, RANKER_STEPS, TAGS_PER_STEP = 32, 5, 1200, 64
RANKER_RATE, RANKER_DECAY, RANKER_DROPOUT = 0.004, 0.1, 0.1
_is_piece = re.compile(r"[a-z0-9]+(?:'[a-z]+)?").fullmatch
_is_plain_tag = re.compile(r"[A-Za-z0-9]+").fullmatch


def count_pieces(
    corpus: WrittenCorpus, word_list: Mapping[str, tuple[int, Kind]], listed: Sequence[str]
) -> Segmenter:
    """A segmenter with its counts and no ranker yet. The corpus's CamelCase hashtags are read as words too."""
    columns: dict[str, Counter[str]] = {name: Counter() for name in PIECE_COLUMNS}
    uses, written, phrases = columns["uses"], [], []
    for word, count in zip(corpus.words, np.bincount(corpus.numbers).tolist()):
        written.append(token := _piece_token(word))
        if token:
            uses[token] += count
            columns["as a name"][token] += count * (not word.islower())
            columns["with inner capitals"][token] += count * (case_of(word) == Case.MIXED)
        elif word.startswith("#") and _is_plain_tag(tag := word[1:]):
            columns["as a hashtag"][tag.lower()] += count
            if case_of(tag) == Case.MIXED:
                phrases.append([_piece_token(tag[start:end]) for start, end in pairwise(marked_cuts(tag))])
    for phrase in phrases:
        columns["in hashtags"].update(phrase)
        uses.update(phrase * (HASHTAG_WEIGHT - 1))
    sizes = {_piece_token(word): size for word, (size, _) in word_list.items() if "'" not in word}
    names = {_piece_token(word) for word in listed}
    known = {
        t
        for t, count in uses.items()
        if count >= (LEAST_PIECE_USES if t.isalpha() else LEAST_USES_WITH_DIGITS)
    }
    tokens = sorted((known | names | set(sizes)) - {""})
    words = np.log1p([[columns[name][token] for token in tokens] for name in PIECE_COLUMNS])
    words[1:] = np.round(2 * words[1:]) / 2  # fine enough, and it keeps the file small
    words[-2] = [5 - sizes.get(token, 100) / 20 for token in tokens]
    words[-1] = [token in names for token in tokens]
    index = {token: number for number, token in enumerate(tokens)}
    in_text = np.array([index.get(token, -1) for token in written], np.int32)[corpus.numbers]
    in_tags = np.array([index.get(token, -1) for phrase in phrases for token in (*phrase, "")], np.int32)
    arrays = {
        "words": np.round(words * USES_STEPS).astype(np.uint8),
        "pairs": _word_pairs(np.concatenate([in_text, *[in_tags] * HASHTAG_WEIGHT])).slots,
        "letters": np.frombuffer(SpellingOdds.of([t for t in tokens if t.isalpha()]).costs, np.uint8),
    }
    return Segmenter(tokens, arrays)


def _piece_token(word: str) -> str:
    return segment_token(folded) if _is_piece(folded := fold(word)) else ""


def _word_pairs(ids: np.ndarray) -> Ngrams:
    """The pairs that most outnumber what chance would give. -1 stands for anything that is no known word."""
    at = (ids[:-1] >= 0) & (ids[1:] >= 0)
    codes, counts = np.unique(ngram_codes(ids[:-1][at], ids[1:][at]), return_counts=True)
    codes, counts = codes[counts > 1], counts[counts > 1]
    uses = np.bincount(ids[ids >= 0]).astype(float)
    expected = uses[codes >> 2 * ID_BITS] * uses[codes >> ID_BITS & NO_WORD] / uses.sum()
    kept = np.argsort(-counts * np.abs(np.log(counts / expected)), kind="stable")[:MOST_WORD_PAIRS]
    return Ngrams.build(codes[kept], counts[kept])


def with_ranker(counts: Segmenter, hashtags: Mapping[str, Sequence[str]], seed: int) -> Segmenter:
    """The segmenter with a ranker fitted on hashtags, each with its accepted readings.

    A hashtag with capitals is also learned from in lower case.
    """
    runs, candidates, is_right = [], [], []
    for tag, readings in hashtags.items():
        accepted = {reading.lower() for reading in readings}
        for run in dict.fromkeys([tag, tag.lower()]) if _is_plain_tag(tag) else ():
            own = counts.candidates(run)
            right = [" ".join(run[a:b] for a, b in pairwise(cuts)).lower() in accepted for cuts in own]
            if any(right):
                runs.append(run)
                candidates.append(own)
                is_right += right
    if not runs:
        raise UnlolError(
            "No hashtag has a reading made of its own letters. Give lines of `hashtag TAB reading`."
        )
    bounds = group_bounds(groups_of([len(own) for own in candidates]), len(runs))
    features = counts.features(runs, candidates)
    fitted = [_fit(features, bounds, np.array(is_right), seed + n) for n in range(RANKER_COUNT)]
    # Side by side, the networks are one wider network that gives their mean.
    W0, b0, W1 = (np.concatenate(part, axis) for part, axis in zip(zip(*fitted), (0, 0, 1)))
    return counts.with_network({"W0": W0, "b0": b0, "W1": W1 / RANKER_COUNT, "b1": np.zeros(1, np.float32)})


def _fit(features: np.ndarray, bounds: np.ndarray, is_right: np.ndarray, seed: int) -> list[np.ndarray]:
    """The first weights and biases and the last weights of a network that favours the accepted readings."""
    rng, network = (
        np.random.default_rng(seed),
        feed_forward((features.shape[1], RANKER_WIDTH, 1), seed, RANKER_DROPOUT),
    )
    optimizer = Adam(RANKER_RATE, L2=RANKER_DECAY, grad_clip=0.0, use_averages=False)
    for step in range(RANKER_STEPS):
        some = rng.integers(len(bounds) - 1, size=TAGS_PER_STEP)
        rows, sizes = expand_ranges(bounds[some], bounds[some + 1])
        groups = groups_of(sizes)
        scores, backprop = network.begin_update(features[rows])
        chances = np.exp(log_softmax_within(groups, scores[:, 0]))
        wanted = (chances + 1e-12) * is_right[rows]
        backprop((chances - wanted / np.bincount(groups, wanted)[groups]).astype(np.float32)[:, None])
        optimizer.learn_rate = RANKER_RATE * (1 - step / RANKER_STEPS)
        network.finish_update(optimizer)
    first, last = linear_layers(network)
    return [np.array(first.get_param("W")), np.array(first.get_param("b")), np.array(last.get_param("W"))]

"""Training the truecaser on the lines of a corpus that are cased with care."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special
from thinc.api import Adam

from ...errors import UnlolError
from ...progress import progress
from ...resources.cloze_model import quantized
from ...resources.lexicon import Kind
from ...resources.truecaser import (
    AFFIX_ROWS,
    CAPITAL_ODDS,
    CASE_REACH,
    EDGE_ID,
    STATISTIC_STEPS,
    Truecaser,
    in_doubt,
    network_inputs,
    token_code,
    token_vectors,
    window_positions,
)
from ...text.case_tokens import Case
from ..layers import EmbeddingTable, feed_forward, linear_layers
from .case_corpus import CaseCorpus
from .case_statistics import CASE_FOLDS, CaseStatistics
from .name_swaps import NEIGHBOUR_STEPS, name_swaps
from .written_corpus import LINE_BREAK, WrittenCorpus

CASE_EMBEDDING_WIDTH, CASE_LAYERS = 32, (256, 96)
WORDS_PER_STEP, LEAST_CASE_STEPS, MOST_CASE_EPOCHS = 512, 200, 3
CASE_LAYER_RATE, CASE_TABLE_RATE = 0.002, 0.05
# How often a word is trained on depends on how hard it is, and never on its label, which keeps the chances true.
LINE_START_RATE, ABBREVIATION_RATE, EASY_RATE, SURE_ODDS = 0.1, 3.0, 0.3, 3.0


class TruecaserTrainer:
    """Holds the careful lines as one run of tokens, in which each line sees the statistics of the other folds."""

    def __init__(
        self,
        written: WrittenCorpus,
        word_list: Mapping[str, tuple[int, Kind]],
        listed: Sequence[str],
        seed: int,
    ) -> None:
        corpus = CaseCorpus.of(written, [*listed, *word_list])
        careful = corpus.careful_lines()
        if not careful.any():
            raise UnlolError("No line of the corpus is cased with care. Give text that has its capitals.")
        counted = CaseStatistics(corpus, careful, word_list, listed)
        self._tokens, self._patterns, self._seed = corpus.tokens, corpus.patterns, seed
        self._rng, self._own_rows = np.random.default_rng(seed), corpus.own_rows
        self._saved_statistics, self._saved_pairs = counted.tables()
        codes = [
            token_code(*known, corpus.own_rows) for known in zip(corpus.written, corpus.written_ids.tolist())
        ]
        self._codes = np.array(codes, np.int32)

        kept = np.append(np.flatnonzero(careful[corpus.lines]), 0).astype(np.int32)
        kept = kept.repeat(1 + np.uint8(CASE_REACH - 1) * (written.numbers[kept] == LINE_BREAK))
        swaps, real = name_swaps(corpus, careful, self._rng), len(kept)
        windows = kept[window_positions(kept[:-CASE_REACH].searchsorted(swaps.targets))]
        windows[:, CASE_REACH] = swaps.sources
        kept = np.append(kept, windows)
        self._numbers, self._cases, self._folds = (
            written.numbers[kept],
            corpus.cases[kept],
            counted.folds[kept],
        )
        self._folds[real:] = counted.folds[swaps.sources].repeat(windows.shape[1])
        ids, self._shifts = corpus.ids[kept], np.zeros((len(kept), 2), np.int8)
        tables = []
        for fold in range(CASE_FOLDS):
            statistics, pairs = counted.tables(without=fold)
            own = self._folds == fold
            self._shifts[own] = pairs.along(ids[own])
            tables.append(statistics)
        self._statistics = np.stack(tables)
        odds = self._statistics[:, :, CAPITAL_ODDS][self._folds, ids]
        doubted = np.flatnonzero(in_doubt(self._codes[self._numbers, 3], odds, self._shifts))
        doubted = doubted[(doubted < real) | ((doubted - real) % windows.shape[1] == CASE_REACH)]
        after_stop = corpus.is_one_of(".")[kept[doubted - 1]]
        kinds = [
            ids[doubted - 1] == EDGE_ID,
            after_stop & corpus.abbreviations[ids[doubted - 2]],
            after_stop | (np.abs(odds[doubted]) > SURE_ODDS * STATISTIC_STEPS),
        ]
        repeats = np.select(kinds, [LINE_START_RATE, ABBREVIATION_RATE, EASY_RATE], 1.0)
        repeats *= written.weights[corpus.lines[kept[doubted]]]
        repeats *= 1 + len(NEIGHBOUR_STEPS) * swaps.repeated[kept[doubted]]
        self._positions = doubted.astype(np.int32).repeat(
            (repeats + self._rng.random(len(repeats))).astype(int)
        )

    def train(self, examples: int) -> Truecaser:
        """Learn from this many words in doubt, or fewer in a small corpus."""
        steps = max(
            min(examples, MOST_CASE_EPOCHS * len(self._positions)) // WORDS_PER_STEP, LEAST_CASE_STEPS
        )
        table = EmbeddingTable(
            self._rng.normal(0, 0.03, (2 * AFFIX_ROWS + self._own_rows, CASE_EMBEDDING_WIDTH))
        )
        order = np.resize(self._rng.permutation(self._positions), (steps, WORDS_PER_STEP))
        network = feed_forward(
            (self._inputs(table, order[0])[0].shape[1], *CASE_LAYERS, len(Case)), self._seed
        )
        optimizer = Adam(CASE_LAYER_RATE, L2=0.01, grad_clip=0.0, use_averages=False)
        for step in progress(range(steps), "Training the truecaser"):
            inputs, rows, width = self._inputs(table, order[step])
            scores, backprop = network.begin_update(inputs)
            d_scores = special.softmax(scores, axis=1)
            d_scores[np.arange(len(scores)), self._cases[order[step]]] -= 1
            d_windows = backprop(d_scores)[:, : rows.shape[1] * width].reshape(-1, width)
            pace = min((step + 1) / 100, 1 - step / steps)
            optimizer.learn_rate = CASE_LAYER_RATE * pace
            network.finish_update(optimizer)
            d_rows = d_windows[:, :CASE_EMBEDDING_WIDTH].repeat(2, axis=0)
            table.update(rows.ravel(), d_rows, CASE_TABLE_RATE * min(2 * pace, 1))
        pairs = self._saved_pairs
        arrays = {
            "statistics": self._saved_statistics.T,
            "pair_hashes": pairs.hashes,
            "pair_shifts": pairs.shifts,
        }
        arrays["embeddings"], arrays["embedding_scales"] = quantized(table.values)
        for number, layer in enumerate(linear_layers(network)):
            arrays[f"W{number}"] = np.asarray(layer.get_param("W"), np.float16)
            arrays[f"b{number}"] = np.array(layer.get_param("b"))
        return Truecaser(self._tokens, sorted(self._patterns.values()), arrays)

    def _inputs(self, table: EmbeddingTable, positions: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
        """The network's inputs, the embeddings' rows (words, window, 2), and the width of one token's vector."""
        codes = self._codes[self._numbers[window_positions(positions)]]
        statistics = self._statistics[self._folds[positions][:, None], codes[..., 0]]
        embedded = table.values.take(codes[..., 1], axis=0) + table.values.take(codes[..., 2], axis=0)
        vectors = token_vectors(embedded, statistics, codes[..., 3])
        return network_inputs(vectors, self._shifts, positions), codes[..., 1:3], vectors.shape[-1]

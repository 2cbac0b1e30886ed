"""What counts say about the case of each token and each pair of tokens."""

from collections.abc import Iterable, Mapping

import numpy as np
from scipy.special import logit

from ...resources.case_pairs import PAIR_ID_BITS, CasePairs, pair_codes
from ...resources.lexicon import Kind
from ...resources.truecaser import EDGE_ID, STATISTIC_STEPS, UNSEEN_ID
from ...text.case_tokens import Case, case_of, case_token
from .case_corpus import LEAST_TOKEN_USES, CaseCorpus

CASE_FOLDS, LINES_IN_BLOCK = 5, 200  # neighbouring lines share their names, so they share a fold
LEAST_PAIR_USES, PAIR_SMOOTHING, LEAST_SHARE_MOVED, MOST_CASE_PAIRS = 2, 1.5, 0.08, 300_000


class CaseStatistics:
    """Counts of a corpus by fold. The network is trained on each fold with the counts of the others.

    Otherwise a rare word's counts would give its label away, and the network would trust them too much.
    """

    def __init__(
        self,
        corpus: CaseCorpus,
        careful: np.ndarray,
        word_list: Mapping[str, tuple[int, Kind]],
        listed: Iterable[str],
    ) -> None:
        self._corpus, self._listed = corpus, _list_columns(corpus.tokens, word_list, listed)
        self.folds = (np.arange(len(careful)) // LINES_IN_BLOCK % CASE_FOLDS).astype(np.uint8)[corpus.lines]
        inside, capital = corpus.inside_sentence(), corpus.cases != Case.LOWER
        in_careful = careful[corpus.lines]
        after_lower = inside & ~np.roll(capital, 1)
        stopped = np.roll(corpus.is_one_of("."), -1)
        continued = stopped & np.roll(corpus.is_word, -2) & in_careful
        self._by_case = np.stack(
            [self._count(inside & in_careful & (corpus.cases == case)) for case in Case], 1
        )
        self._anywhere = np.stack([self._count(after_lower & (corpus.cases == case)) for case in Case], 1)
        others = (corpus.ids != EDGE_ID, stopped, continued, continued & ~np.roll(capital, -2))
        self._others = np.stack([self._count(where) for where in others], 1)

        known = corpus.ids > UNSEEN_ID
        starts_sentence = corpus.is_word & np.roll(corpus.is_one_of("", ".", "!", "?"), 1)
        at = np.flatnonzero(in_careful & known & np.roll(known, -1) & ~starts_sentence)
        # One sort counts the pairs, the folds and both words' capitals.
        codes = pair_codes(corpus.ids[at], corpus.ids[at + 1]) << 5
        codes |= self.folds[at] << 2 | capital[at] * np.uint8(2) | capital[at + 1]
        self._pair_codes, self._pair_counts = np.unique(codes, return_counts=True)

    def _count(self, where: np.ndarray) -> np.ndarray:
        """(folds, tokens)"""
        size = len(self._corpus.tokens)
        cells = self.folds[where].astype(np.int32) * size + self._corpus.ids[where]
        return np.bincount(cells, minlength=CASE_FOLDS * size).reshape(CASE_FOLDS, size)

    def tables(self, without: int | None = None) -> tuple[np.ndarray, CasePairs]:
        """The tokens' statistics as they are saved (tokens, statistics), and the pairs, maybe without one fold."""
        folds = [fold for fold in range(CASE_FOLDS) if fold != without]
        by_case, anywhere, others = (
            counts[folds].sum(0) for counts in (self._by_case, self._anywhere, self._others)
        )
        # A token this rare would not be in the model at all.
        absent = (others[0] < LEAST_TOKEN_USES) & ~self._listed.any(axis=0)
        absent[UNSEEN_ID] = True
        for counts in (by_case, anywhere, others):
            counts[:, absent] = 0
        uses, stopped, continued, in_lower_case = others
        share = (by_case[1:].sum(0) + 0.25) / (by_case.sum(0) + 0.5)
        columns = [
            logit(share),
            np.log1p(by_case.sum(0)),
            *(
                np.log((by_case[case] + 0.3) / (by_case[Case.TITLE] + 0.3))
                for case in (Case.UPPER, Case.MIXED)
            ),
            *(np.log((anywhere[case] + 0.3) / (anywhere[Case.LOWER] + 0.3)) for case in list(Case)[1:]),
            np.log1p(uses),
            np.round(4 * stopped / (uses + 2)),
            4 * in_lower_case / (continued + 1),
            *self._listed,
        ]
        # Half a unit is fine enough, and keeps the file small.
        steps = np.round(2 * np.stack(columns, axis=1)) * (STATISTIC_STEPS // 2)
        return steps.clip(-127, 127).astype(np.int8), self._pairs(share, without)

    def _pairs(self, share: np.ndarray, without: int | None) -> CasePairs:
        """The pairs that move a word's share of capitals most, over all their uses."""
        codes = self._pair_codes
        counts = self._pair_counts * (codes >> 2 & 7 != without)
        starts = np.flatnonzero(np.diff(codes >> 5, prepend=-1))
        uses = np.add.reduceat(counts, starts)
        usable = uses >= LEAST_PAIR_USES
        capitals = np.stack(
            [np.add.reduceat(counts * (codes >> bit & 1), starts)[usable] for bit in (1, 0)], 1
        )
        pairs, uses = codes[starts[usable]] >> 5, uses[usable]
        usual = share[np.stack([pairs >> PAIR_ID_BITS, pairs & (1 << PAIR_ID_BITS) - 1], axis=1)]
        here = (capitals + PAIR_SMOOTHING * usual) / (uses[:, None] + PAIR_SMOOTHING)
        moved = np.abs(here - usual).max(axis=1)
        kept = np.flatnonzero(moved >= LEAST_SHARE_MOVED)
        kept = kept[np.argsort(-(moved * uses)[kept], kind="stable")[:MOST_CASE_PAIRS]]
        return CasePairs.of(pairs[kept], logit(here[kept]) - logit(usual[kept]))


def _list_columns(
    tokens: list[str], word_list: Mapping[str, tuple[int, Kind]], listed: Iterable[str]
) -> np.ndarray:
    """(columns, tokens): how common the word list has each token as a word and as a name, and each listed Case."""
    index, columns = (
        {text: number for number, text in enumerate(tokens)},
        np.zeros((2 + len(Case), len(tokens))),
    )
    for word, (size, kind) in word_list.items():
        if word in index:
            columns[int(kind in (Kind.NAME, Kind.ABBREVIATION)), index[word]] = 5 - size / 20
    for word in listed:
        if (token := case_token(word)).is_word:
            columns[2 + case_of(word), index[token.text]] = 3
    return columns

"""A corpus as the truecaser's tokens with their case, and which of its lines are cased with care."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...resources.truecaser import UNSEEN_ID
from ...text.case_tokens import Case, CaseToken, case_of, case_token, stem_of
from ...text.words import UNKNOWN
from .written_corpus import LINE_BREAK, WrittenCorpus

LEAST_TOKEN_USES, MOST_OWN_ROWS, LEAST_ROW_USES = 3, 36_000, 20
# Of an abbreviation's uses, a full stop follows this share, or a full stop and then lower case that one.
ABBREVIATION_SHARE, CONTINUED_SHARE = 0.6, 0.04
# Among the uses inside sentences, the share of capitals that makes a word a sure name, or an ordinary word.
SURE_NAME_SHARE, ORDINARY_SHARE, LEAST_JUDGED_USES = 0.8, 0.1, 10
MOST_STRAY_SHARE = 0.15  # of a careful line's words, that are ordinary ones with a capital


@dataclass(eq=False)
class CaseCorpus:
    """`tokens[id]` is a token's text, the commonest first. The first `own_rows` have embeddings of their own."""

    tokens: list[str]
    own_rows: int
    written: list[CaseToken]  # for each of the written corpus's words
    written_ids: np.ndarray
    patterns: dict[str, str]  # each token's commonest form with inner capitals
    # The rest have a value for each position of the corpus.
    ids: np.ndarray
    cases: np.ndarray
    is_word: np.ndarray
    lines: np.ndarray

    @classmethod
    def of(cls, corpus: WrittenCorpus, listed: Iterable[str]) -> "CaseCorpus":
        """The `listed` words get an id however rare they are, and lend their inner capitals."""
        written = [case_token(word) if word else CaseToken("") for word in corpus.words]
        cases = [case_of(word) if token.is_word else Case.LOWER for word, token in zip(corpus.words, written)]
        uses: Counter[str] = Counter()
        mixed = Counter({stem_of(word): 2 for word in listed if case_of(word) == Case.MIXED})
        for word, token, case, count in zip(
            corpus.words, written, cases, np.bincount(corpus.numbers).tolist()
        ):
            uses[token.text] += count
            if case == Case.MIXED:
                mixed[stem_of(word).replace("’", "'")] += count
        del uses[""]
        common = [text for text, count in uses.most_common(MOST_OWN_ROWS) if count >= LEAST_ROW_USES]
        rare = {text for text, count in uses.items() if count >= LEAST_TOKEN_USES}
        rare |= {token.text for token in map(case_token, listed) if token.is_word}
        tokens = ["", UNKNOWN, *common, *sorted(rare - set(common))]
        index = {text: number for number, text in enumerate(tokens)}
        ids = np.array([index.get(token.text, UNSEEN_ID) for token in written], np.int32)
        patterns = {
            w.lower(): w for w, count in mixed.most_common()[::-1] if count > 1 and w.lower() in index
        }
        at, is_word = corpus.numbers, np.array([token.is_word for token in written])
        by_position = ids[at], np.array(cases, np.uint8)[at], is_word[at], corpus.line_numbers()
        return cls(tokens, len(common) + 2, written, ids, patterns, *by_position)

    def is_one_of(self, *texts: str) -> np.ndarray:
        """Whether each position has one of these tokens."""
        return np.array([token in texts for token in self.tokens])[self.ids]

    def inside_sentence(self) -> np.ndarray:
        """Whether each position follows a word or a comma, so that a capital there is the word's own."""
        return np.roll(self.is_word | self.is_one_of(","), 1)

    def count(self, where: np.ndarray) -> np.ndarray:
        """Each token's uses at the positions where `where` holds."""
        return np.bincount(self.ids[where], minlength=len(self.tokens))

    @cached_property
    def abbreviations(self) -> np.ndarray:
        """Whether each token mostly has a full stop, or lower case after it where the line starts with a capital."""
        capital, stopped = self.cases != Case.LOWER, np.roll(self.is_one_of("."), -1) & self.is_word
        in_capitalized = (self._in_lines(np.roll(self.ids == LINE_BREAK, 1) & capital) > 0)[self.lines]
        continued = stopped & np.roll(self.is_word, -2) & in_capitalized
        lower_share = self.count(continued & ~np.roll(capital, -2)) / (self.count(continued) + 3)
        stop_share = self.count(stopped) / (self.count(self.is_word) + 1)
        return (stop_share > ABBREVIATION_SHARE) | (lower_share * stop_share > CONTINUED_SHARE)

    def careful_lines(self) -> np.ndarray:
        """Whether each line starts its sentences and its sure names with a capital, and few ordinary words."""
        words, capital, stops = self.is_word, self.cases != Case.LOWER, self.is_one_of(".")
        ends = self.is_one_of("", "!", "?") | (stops & ~np.roll(self.abbreviations[self.ids], 1))
        starts = np.roll(ends, 1) & words
        careful = self._in_lines(starts) > 0
        careful &= self._in_lines((starts | self.is_one_of("i", "i'm", "i've")) & ~capital) == 0

        inside = self.inside_sentence() & words
        telling = inside & careful[self.lines] & ~np.roll(capital, 1)
        uses, capitals = self.count(telling), self.count(telling & capital)
        judged = uses >= LEAST_JUDGED_USES
        sure, ordinary = (
            judged & (capitals > SURE_NAME_SHARE * uses),
            judged & (capitals < ORDINARY_SHARE * uses),
        )
        careful &= self._in_lines(sure[self.ids] & words & ~capital) == 0
        strays = self._in_lines(ordinary[self.ids] & inside & capital)
        return careful & (strays <= MOST_STRAY_SHARE * self._in_lines(self.ids != LINE_BREAK))

    def _in_lines(self, where: np.ndarray) -> np.ndarray:
        return np.bincount(self.lines[where], minlength=self.lines[-1] + 1)

"""Features of a candidate in its message."""

from collections.abc import Sequence
from functools import cache
from itertools import compress, islice
from typing import NamedTuple

import numpy as np

from ...arrays import group_starts, groups_of, max_within
from ...resources.lexicon import Status
from ...resources.store import Resources
from ...text.words import BEGIN, CLASSES, EMOTICON, END, NUMBER, PUNCT, STOP, TOPIC, USER, Shape, shape_of
from ..shared.protocol import Message
from .entries import Entry
from .type_features import LegacyColumns

LEGACY_WINDOW = 10  # words on each side that show how a message is written

# Labelled tweets leave many a typo alone, and synthetic messages none. This feature tells the ranker which
# of the two a training row is from, so that they do not fight.
SYNTHETIC = "source: synthetic"
WELL_FORMED, CALM = "register: well formed", 0.04


class Site(NamedTuple):
    """A word, or two that may be one, with candidates to rank."""

    message: int
    first: int
    width: int
    entry: Entry


class Context:
    """A batch's words in one row, with `<s>` and `</s>` around each message."""

    def __init__(
        self,
        messages: Sequence[Message],
        sites: Sequence[Site],
        resources: Resources,
        foreign: frozenset[str],
    ) -> None:
        self.resources, self.sites, self.foreign = resources, sites, foreign
        self.keys: list[str] = []
        words: list[str] = []
        for message in messages:
            self.keys += [BEGIN, *message.keys, END]
            words += ["", *message.words, ""]
        bounds = np.cumsum([0, *(len(message.keys) + 2 for message in messages)])
        numbers = np.array([site.message for site in sites])
        self.firsts = bounds[numbers] + 1 + [site.first for site in sites]
        self.ends = self.firsts + [site.width for site in sites]
        self._window = (
            np.maximum(self.firsts - LEGACY_WINDOW, bounds[numbers]),
            np.minimum(self.ends + LEGACY_WINDOW, bounds[numbers + 1]),
        )
        self.owners = groups_of([len(site.entry.forms) for site in sites])
        self.ids = resources.lexicon.ids(self.keys)
        self.is_word = np.array([key not in CLASSES for key in self.keys])
        self.shapes = np.zeros(len(words), np.int8)
        self.shapes[self.is_word] = np.fromiter(
            map(shape_of, compress(words, self.is_word.tolist())), np.int8
        )
        # Neighbours appear as their likeliest standard forms.
        self.guesses, self.changes = list(self.keys), np.zeros(len(self.keys))
        for site, first in zip(sites, self.firsts.tolist()):
            if site.width == 1:
                self.guesses[first] = site.entry.guess or self.keys[first]
                self.changes[first] = site.entry.change
        self._forms = [
            form or " ".join(self.keys[first:end])
            for site, first, end in zip(sites, self.firsts.tolist(), self.ends.tolist())
            for form in site.entry.forms
        ]
        self._kept_rows = group_starts(self.owners)[self.owners]

    def features(self) -> LegacyColumns:
        of_sites = {name: values[self.owners] for name, values in self._site_features().items()}
        return {**of_sites, **self._language_model_features(), **self._bigram_features()}

    def _share(self, values: np.ndarray) -> np.ndarray:
        """The mean of `values` over the other words in each site's window."""

        def total(array: np.ndarray) -> np.ndarray:
            sums = np.concatenate([[0], np.cumsum(array)])  # of integers, so the same in any batch
            return sums[self._window[1]] - sums[self.ends] + sums[self.firsts] - sums[self._window[0]]

        return total(values) / (total(self.is_word) + 1)

    def _site_features(self) -> LegacyColumns:
        lexicon, shapes, ids = self.resources.lexicon, self.shapes, self.ids
        own = shapes[self.firsts]
        upper, capital = self._share(shapes == Shape.UPPER), self._share(shapes > Shape.LOWER)
        noisy = self.is_word & ((lexicon.status[ids] == Status.NOISY) | (ids == lexicon.unknown))
        chatty = self._share(np.isin(ids, lexicon.ids([USER, TOPIC, EMOTICON]))) > 0
        changes = self._share(np.round(self.changes * 100).astype(int)) / 100
        features = {
            **{f"case: {shape.name.lower()}": own == shape for shape in list(Shape)[2:]},
            "case: upper around": upper,
            "case: capitals around": capital,
            "case: none around": capital == 0,
            "case: stands out": (own > Shape.LOWER) * (1 - capital) * self.is_word[self.firsts - 1],
            "message: changes": changes,
            "message: unexplained words": self._share(noisy & (self.changes < 0.5)),
            "message: apostrophes": self._share(np.array(["'" in key for key in self.keys])) > 0,
            SYNTHETIC: np.zeros(len(own)),
            WELL_FORMED: ((capital > 0) & ~chatty | (own > Shape.LOWER)) & (changes < CALM),
            "message: foreign words": self._share(np.array([key in self.foreign for key in self.keys])),
            "message: length": np.log(self._window[1] - self._window[0]),
        }
        single = np.array([len(key) == 1 and key not in "ai" for key in self.keys])
        for side, at in (("before", self.firsts - 1), ("after", self.ends)):
            for name in (BEGIN if side == "before" else END, USER, NUMBER, STOP, PUNCT, EMOTICON):
                features[f"neighbours: {name} {side}"] = ids[at] == lexicon.index[name]
            features[f"neighbours: noisy {side}"] = noisy[at]
            features[f"neighbours: change {side}"] = self.changes[at]
            features[f"neighbours: one letter {side}"] = single[at]
            features[f"case: title {side}"] = shapes[at] == Shape.TITLE
            features[f"case: name {side}"] = lexicon.shares[ids[at], 0] * (ids[at] != lexicon.unknown)
        return features

    def _language_model_features(self) -> LegacyColumns:
        lm, guesses = self.resources.lm, self.guesses
        token = self.resources.lexicon.lm_token
        tokens = cache(lambda text: tuple(map(token, text.split())))
        phrases = map(tokens, self._forms)
        fits: list[tuple[float, float, float]] = []
        for site, first, end in zip(self.sites, self.firsts.tolist(), self.ends.tolist()):
            left, right = tokens(guesses[first - 1]), tokens(guesses[end])
            if left[0] != BEGIN:
                left = tokens(guesses[first - 2]) + left
            if right[0] != END:
                right += tokens(guesses[end + 1])
            fits += lm.gains(left[-2:], islice(phrases, len(site.entry.forms)), right[:2])
        own, left_gain, right_gain = np.array(fits).T
        total, gain = own + right_gain, left_gain + right_gain
        rivals = np.where(self._kept_rows == np.arange(len(total)), -np.inf, total)
        return {
            "language model: left gain": left_gain,
            "language model: right gain": right_gain,
            "language model: gain over kept": gain - gain[self._kept_rows],
            "language model: over kept": np.clip(total - total[self._kept_rows], -15, 15),
            "language model: behind best": np.clip(total - max_within(self.owners, rivals), -15, 15),
        }

    def _bigram_features(self) -> LegacyColumns:
        lexicon, bigrams = self.resources.lexicon, self.resources.bigrams
        features = {}
        for side, at, inner, outer in (("before", self.firsts - 1, 0, -1), ("after", self.ends, -1, 0)):
            own = lexicon.ids([form.split()[inner] if " " in form else form for form in self._forms])
            guessed = lexicon.ids([self.guesses[i].split()[outer] for i in at.tolist()])
            for name, others in (("written", self.ids[at][self.owners]), ("guessed", guessed[self.owners])):
                counts = bigrams.count(others, own) if side == "before" else bigrams.count(own, others)
                known = (own != lexicon.unknown) & (others != lexicon.unknown)
                expected = lexicon.counts[own] * (lexicon.counts[others] / lexicon.total)
                surprise = np.log((counts + 1) / (expected + 1)) * known
                features[f"bigrams: {name} {side}"] = surprise
                if name == "written":
                    features[f"bigrams: count {side}"] = np.log1p(counts * known)
                    features[f"bigrams: kept {side}"] = surprise[self._kept_rows]
        return features

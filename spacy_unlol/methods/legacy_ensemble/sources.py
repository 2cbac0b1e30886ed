"""Where a spelling's candidates come from."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...arrays import log_softmax_within, ranks_within
from ...candidates.splits import splits
from ...resources.letters import LetterModel
from ...resources.lexicon import Kind
from ...resources.store import Resources
from ...text.edit_types import american_spellings
from ...text.words import collapse, cut_repeats
from ..shared.label_counts import LabelCounts
from ..shared.protocol import KEPT
from ..unlol.channel import LENGTHENING_SCORE, Channel
from .settings import LegacySettings

ENDING_LENGTHS = (2, 3)
JOINED_RATIO = 15  # how much commoner a word must be than its halves side by side, to be offered for them
FROM_CHANNEL, FROM_CHANNEL_WIDE = 4, 9


class LegacyTables(NamedTuple):
    """A model keeps its own copy of the tables, so that it outlives changes to the package's."""

    shorthand: dict[str, list[str]]
    acronyms: dict[str, str]
    new_words: list[str]
    foreign_words: list[str]


class Query(NamedTuple):
    """A spelling, or two joined by a space."""

    spelling: str
    wide: bool = False  # the word is known to need a change, so search harder


class Origin(NamedTuple):
    """What UNLOL says about one candidate."""

    channel: float = -25.0
    posterior: float = -15.0
    rank: float = 12.0
    pooled: float = 0.0
    known: float = 0.0


@dataclass
class LegacyCandidates:
    """One query's candidates. KEPT comes first."""

    key: str
    forms: list[str]
    origins: dict[str, Origin]
    seen: Mapping[str, int]
    seen_alike: Mapping[str, int]  # for other spellings that differ only in repeats
    listed: Sequence[str] = field(default_factory=list)


class LegacyGenerator:
    def __init__(
        self, resources: Resources, memory: LabelCounts, word_tables: LegacyTables, settings: LegacySettings
    ) -> None:
        self.resources, self.memory, self.settings = resources, memory, settings
        self.channel = Channel.load(resources)
        self.shorthand, self.acronyms = word_tables.shorthand, word_tables.acronyms
        self.new_words, self.foreign_words = (
            frozenset(word_tables.new_words),
            frozenset(word_tables.foreign_words),
        )
        self.letters = LetterModel.of(resources.lexicon.standard_words)
        self._alike: defaultdict[str, list[str]] = defaultdict(list)
        self._change_rates: dict[str, float] = {}
        self._endings: defaultdict[tuple[int, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for spelling, forms in memory.items():
            self._alike[collapse(spelling)].append(spelling)
            if " " not in spelling and spelling not in resources.lexicon.standard:
                rate = self._change_rates[spelling] = 1 - forms.get(KEPT, 0) / sum(forms.values())
                for length in ENDING_LENGTHS:
                    self._endings[length, spelling[-length:]][0] += rate
                    self._endings[length, spelling[-length:]][1] += 1

    def ending_change_rate(self, spelling: str, length: int) -> float:
        """How often the labels change the other non-standard spellings that end like this one, smoothed."""
        changed, total = self._endings.get((length, spelling[-length:]), (0.0, 0.0))
        own = self._change_rates.get(spelling)
        return (changed - (own or 0) + 0.6) / (total - (own is not None) + 2)

    def offers(self, queries: Sequence[Query]) -> list[LegacyCandidates]:
        keys = [cut_repeats(query.spelling) for query in queries]
        origins: dict[bool, dict[str, dict[str, Origin]]] = {}
        for wide in (False, True):
            wanted = {key: None for key, query in zip(keys, queries) if query.wide == wide and " " not in key}
            origins[wide] = self._ask_channel(list(wanted), wide) if wanted else {}
        joinable = self._joinable([key for key in keys if " " in key])
        return [
            self._offer(query, key, origins[query.wide].get(key, {}), key in joinable)
            for query, key in zip(queries, keys)
        ]

    def _ask_channel(self, keys: list[str], wide: bool) -> dict[str, dict[str, Origin]]:
        lexicon = self.resources.lexicon
        table = self.channel.score(keys, full_scan=wide)
        kept = table.forms == KEPT
        priors = np.where(
            kept,
            np.log1p(lexicon.counts[lexicon.unknown]) + 2,
            lexicon.log_counts[lexicon.standard_ids[table.form_numbers]],
        )
        channel = table.log_probabilities
        posteriors = np.maximum(log_softmax_within(table.groups, channel + priors), Origin().posterior)
        ranks = np.where(kept, 0, ranks_within(table.groups, np.where(kept, -np.inf, channel + priors)))
        columns = (
            np.maximum(channel, Origin().channel),
            posteriors,
            np.minimum(ranks, Origin().rank),
            table.pooled,
        )
        found: dict[str, dict[str, Origin]] = {key: {} for key in keys}
        for owner, form, *values in zip(
            table.groups.tolist(), table.forms, *(column.tolist() for column in columns)
        ):
            found[keys[owner]][form] = Origin._make([*values, 1.0])
        return found

    def _joinable(self, pairs: list[str]) -> set[str]:
        lexicon = self.resources.lexicon
        apart = self.resources.phrase_counts(pairs, pool_unknown=True)
        together = lexicon.counts[lexicon.ids(pair.replace(" ", "") for pair in pairs)]
        return set(compress(pairs, together > JOINED_RATIO * (apart + 1)))

    def _offer(self, query: Query, key: str, origins: dict[str, Origin], joinable: bool) -> LegacyCandidates:
        spelling, lexicon = query.spelling, self.resources.lexicon
        seen = self.memory.get(spelling, {})
        if " " in spelling:
            return LegacyCandidates(
                key, list(dict.fromkeys([KEPT, *[key.replace(" ", "")] * joinable, *seen])), {}, seen, {}
            )
        if spelling != key and key in lexicon.standard:
            origins = {**origins, key: Origin(LENGTHENING_SCORE, 0.0, 0.0, 0.0, 1.0)}
        collapsed = collapse(key)
        alike: dict[str, int] = {}
        for other in self._alike.get(collapsed, ()):
            for form, count in self.memory[other].items() if other != spelling else ():
                alike[form] = alike.get(form, 0) + count
        limit = FROM_CHANNEL_WIDE if query.wide else FROM_CHANNEL
        forms = [KEPT, *seen, *(form for form, origin in origins.items() if origin.rank < limit)]
        listed = self.shorthand.get(key, [])
        if self.settings.acronyms and key in self.acronyms:
            forms.append(self.acronyms[key])
        if spelling != key or key not in lexicon.standard:
            forms += alike
            shorter = [key] * (spelling != key) + _shortened(key)
            listed = listed or next((self.shorthand[word] for word in shorter if word in self.shorthand), [])
            forms += [
                word for word in shorter if word in lexicon.standard or (query.wide and word in lexicon.index)
            ]
            forms += [word for word in shorter[-2:] if spelling != key and word in self.new_words]
            forms += map(" ".join, splits(key, lexicon)[:4])
        if key in lexicon.index and lexicon.kinds[lexicon.index[key]] == Kind.BRITISH:
            forms += [word for word in american_spellings(key) if word in lexicon.standard]
        forms += [form for form in _completed(key) if form in lexicon.standard]
        return LegacyCandidates(
            key, [f for f in dict.fromkeys(forms + listed) if f != spelling], origins, seen, alike, listed
        )


def _shortened(key: str) -> list[str]:
    """The word with each doubled letter, and with all of them, cut to one."""
    singles = [key[:i] + key[i + 1 :] for i in range(1, len(key)) if key[i] == key[i - 1]]
    return [*singles, collapse(key)] if singles else []


def _completed(key: str) -> list[str]:
    """The word with a final g, or the apostrophe of a contraction."""
    return [key + "g", *(f"{key[:-n]}'{key[-n:]}" for n in (1, 2) if len(key) > n and key[-1] != "s")]

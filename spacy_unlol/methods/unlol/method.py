"""Decoding with the trained channel."""

from collections.abc import Sequence

import numpy as np

from ...candidates.retrieval import Retriever
from ...resources.store import Resources
from ..shared.cache import BatchCache
from ..shared.lattice import Reading, decode_messages
from ..shared.protocol import Message, Proposal
from .channel import Channel
from .features import KEEP

LENGTHENING_SCORE = -4.0  # ln P(`goood` | `good`): cutting repeats hides such pairs from training


class UnlolMethod:
    def __init__(self, resources: Resources) -> None:
        self.resources, self.channel = resources, Channel.load(resources)
        self.threshold = self.channel.settings.threshold
        self._readings = BatchCache(self._read)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        settings = self.channel.settings
        count, viterbi = settings.decoder_candidates, settings.decoder == "viterbi"
        return decode_messages(
            messages, self._readings, self.resources, candidates=count, viterbi=viterbi, explain=explain
        )

    def _read(self, keys: list[str]) -> list[list[Reading]]:
        table, normalizers = self.channel.score(keys, scan=True)
        forms, standard = Retriever.load(self.resources).standard.words, self.resources.lexicon.standard
        readings = [[Reading(key, LENGTHENING_SCORE)] if key in standard else [] for key in keys]
        columns = (table.sources, table.targets, table.scores - normalizers, normalizers)
        for owner, target, score, normalizer in zip(*(column.tolist() for column in columns)):
            if target != KEEP:
                readings[owner].append(Reading(forms[target], score, normalizer))
            elif keys[owner] not in standard:
                readings[owner].append(Reading(None, score, normalizer))
        return [sorted(options, key=lambda r: (r.form is not None, -r.score)) for options in readings]


def channel_scores(resources: Resources, keys: list[str]) -> list[dict[str | None, float]]:
    """ln P(key | form) for each key's likeliest forms, and under None for keeping it."""
    table, normalizers = Channel.load(resources).score(keys, scan=True)
    forms = np.where(
        table.targets == KEEP, np.array(None), Retriever.load(resources).standard.words[table.targets]
    )
    found: list[dict[str | None, float]] = [
        {key: LENGTHENING_SCORE} if key in resources.lexicon.standard else {} for key in keys
    ]
    for owner, form, score in zip(table.sources.tolist(), forms, (table.scores - normalizers).tolist()):
        found[owner][form] = score
    return found

"""UNLOL's channel as a source of candidates and scores."""

from collections.abc import Sequence

import numpy as np

from ...arrays import log_softmax_within, ranks_within
from ...resources.store import Resources
from ...text.words import cut_repeats
from ..shared.protocol import KEPT
from .candidate_lists import ChannelScore

FORMS, FORMS_OF_TARGET = 4, 9
LEAST_CHANNEL, LEAST_POSTERIOR = -24.0, -15.0


class ChannelCandidates:
    """Asked in training, for the table, and afterwards only about words that are known to need a change."""

    def __init__(self, resources: Resources) -> None:
        from ..unlol.channel import Channel  # slow to import, and most runs never need it

        self._channel, self._lexicon = Channel.load(resources), resources.lexicon

    def about(self, spellings: Sequence[str], *, full_scan: bool) -> list[dict[str, ChannelScore]]:
        """For each word, the channel's best forms."""
        lexicon = self._lexicon
        scored = self._channel.score([*map(cut_repeats, spellings)], full_scan=full_scan)
        kept = scored.forms == KEPT
        frequencies = lexicon.log_counts[lexicon.standard_ids[scored.form_numbers]]
        joint = scored.log_probabilities + np.where(
            kept, np.log1p(lexicon.counts[lexicon.unknown]) + 2, frequencies
        )
        posteriors = np.maximum(log_softmax_within(scored.groups, joint), LEAST_POSTERIOR)
        ranks = ranks_within(scored.groups, np.where(kept, -np.inf, joint))
        best = ~kept & (ranks < (FORMS_OF_TARGET if full_scan else FORMS))
        columns = (
            scored.groups,
            scored.forms,
            np.maximum(scored.log_probabilities, LEAST_CHANNEL),
            posteriors,
            scored.pooled,
        )
        found: list[dict[str, ChannelScore]] = [{} for _ in spellings]
        for group, form, *scores in zip(*(column[best].tolist() for column in columns)):
            found[group][form] = ChannelScore(*scores)
        return found

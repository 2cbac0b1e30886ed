"""A field's own noisy spellings: UNLOL learns them from its messages, and the ensemble's table takes them in."""

import random
import tempfile
from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np

from ...methods.ensemble.candidate_lists import candidate_lists
from ...methods.ensemble.channel import ChannelCandidates
from ...methods.ensemble.lookup import Lookup
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_entries
from ...methods.ensemble.spelling_table import SPELLINGS_AT_ONCE, SpellingTable
from ...methods.unlol.optimizer import TruncatedGradient
from ...methods.unlol.settings import ChannelSettings
from ...methods.unlol.training import Trainer
from ...progress import progress
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.lexicon import UNLISTED_SIZE, Kind
from ...resources.store import Resources
from ...text.words import keys_of, split_words
from ..work_folder import WorkFolder

TERM_SIZE = 35
CHANNEL_STEPS, MOST_MESSAGES = 40, 80_000


def field_channel(
    lines: Sequence[str], terms: Collection[str], vocab: CorpusVocabulary, seed: int
) -> ChannelCandidates:
    """Train UNLOL by sequential Monte Carlo on the field's messages, with its terms among the standard words."""
    listed = zip(vocab.tokens, vocab.sizes.tolist(), vocab.kinds.tolist())
    word_list = {word: (size, Kind(kind)) for word, size, kind in listed if size < UNLISTED_SIZE}
    with tempfile.TemporaryDirectory() as scratch:
        work = WorkFolder(Path(scratch))
        work.build_lexicon(
            lines, word_list={**word_list, **dict.fromkeys(terms, (TERM_SIZE, Kind.WORD))}, seed=seed
        )
        work.build_language_model(prune=(0, 0, 1))
        trainer = Trainer(Resources(work.archive()), work.shards, ChannelSettings(seed=seed))
        sample = work.noisy_sample.read_text("utf8").split("\n")[:-1]
    random.Random(seed).shuffle(sample)
    scales = {"pairs": 0.5, "rules": 0.4, "dense": 0.4}
    optimizer = TruncatedGradient(
        1.0, half_life=CHANNEL_STEPS, l1={"pairs": 0.05, "rules": 0.04}, rate_scales=scales, adaptive=True
    )
    for step in progress(range(min(CHANNEL_STEPS, len(sample))), "Learning the field's spellings"):
        trainer.update([keys_of(split_words(line)) for line in sample[step:MOST_MESSAGES:CHANNEL_STEPS]])
        trainer.model.finish_update(optimizer)
        optimizer.step_schedules()
    return ChannelCandidates(trainer.trained_resources())


def with_new_entries(
    model: EnsembleModel,
    lookup: Lookup,
    spellings: Sequence[str],
    channel: ChannelCandidates | None,
    mean_contexts: np.ndarray | None,
) -> EnsembleModel:
    """The model with these vocabulary words' entries worked out again."""
    entries: list[SpellingTable] = []
    for start in range(0, len(spellings), SPELLINGS_AT_ONCE):
        some = spellings[start : start + SPELLINGS_AT_ONCE]
        lists = candidate_lists(
            some, model.lexical, channel.about(some, full_scan=False) if channel else None
        )
        entries += lookup.work_out(lists, mean_contexts=mean_contexts)
    return (
        with_entries(model, model.lexical.vocab.ids(spellings), SpellingTable.joined(entries))
        if entries
        else model
    )

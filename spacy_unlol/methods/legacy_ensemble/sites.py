"""Finding the places in messages that have candidates, and their rows of features."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...resources.lexicon import Lexicon
from ...text.words import spelling_of
from ..shared.features import select_features
from ..shared.lattice import looks_like_name
from ..shared.protocol import Message
from .context import Context, Site
from .sources import LegacyGenerator

LegacySpan = tuple[int, int, str]  # index, width, spelling


def places(message: Message, lexicon: Lexicon) -> list[LegacySpan]:
    """Each open word, and each open pair that would make a standard word without its space."""
    words, keys, indices, standard = message.words, message.keys, message.open_indices(), lexicon.standard
    singles = [
        (i, 1, keys[i] if len(words[i]) == len(keys[i]) else spelling_of(words[i], keys[i]))
        for i in indices
        if keys[i] in lexicon.index or not _is_new_name(message, i)
    ]
    pairs = [
        (i, 2, f"{keys[i]} {keys[j]}")
        for i, j in pairwise(indices)
        if keys[i] + keys[j] in standard and j == i + 1
    ]
    return singles + pairs


def _is_new_name(message: Message, index: int) -> bool:
    """For a word that the corpus lacks, a capital inside a sentence settles it, and saves the costly search."""
    word = message.words[index]
    return (
        message.targets is None
        and word[0].isupper()
        and not word.isupper()
        and looks_like_name(message, index)
    )


def site_rows(
    messages: Sequence[Message], sites: Sequence[Site], sources: LegacyGenerator, names: list[str]
) -> tuple[np.ndarray, np.ndarray]:
    """The type features beside the context features that the model `names`, and each row's site."""
    context = Context(messages, sites, sources.resources, sources.foreign_words)
    of_types = np.concatenate([site.entry.features for site in sites], dtype=np.float32)
    of_context = np.array(select_features(context.features(), names), np.float32).T
    return np.hstack([of_types, of_context]), context.owners

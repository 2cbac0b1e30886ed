"""Finding the places in messages that have candidates, and their rows of features."""

from collections.abc import Sequence

import numpy as np

from ..base import Message, Resources
from ..memory import spelling_of
from .context import Context, Site

Place = tuple[int, int, str]  # index, width, spelling


def places(message: Message, standard: frozenset[str]) -> list[Place]:
    """Each open word, and each open pair that would make a standard word without its space."""
    words, keys, indices = message.words, message.keys, message.open_indices()
    singles = [(i, 1, keys[i] if len(words[i]) == len(keys[i]) else spelling_of(words[i], keys[i])) for i in indices]
    pairs = [(i, 2, f"{keys[i]} {keys[j]}") for i, j in zip(indices, indices[1:]) if j == i + 1 and keys[i] + keys[j] in standard]
    return singles + pairs


def site_rows(
    messages: Sequence[Message], sites: Sequence[Site], resources: Resources, without: Sequence[str]
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """Type and context features side by side, each row's site, and the context features' names."""
    context = Context(messages, sites, resources)
    features = {name: values for name, values in context.features().items() if name.partition(":")[0] not in without}
    of_types = np.concatenate([site.entry.features for site in sites], dtype=np.float32)
    return np.hstack([of_types, np.array([*features.values()], np.float32).T]), context.owners, list(features)

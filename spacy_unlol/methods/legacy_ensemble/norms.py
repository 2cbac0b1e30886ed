"""Choosing, word by word, between the labels' norm and the synthetic messages'."""

import numpy as np

from .context import SYNTHETIC, WELL_FORMED
from .network import Ranker
from .settings import LegacySettings


def rank(
    ranker: Ranker,
    settings: LegacySettings,
    names: list[str],
    rows: np.ndarray,
    owners: np.ndarray,
    given: np.ndarray,
) -> np.ndarray:
    """Each row's probability. An owner's first row keeps the word, which is no option where it is `given`."""
    columns = dict(zip(names, rows.T))

    def has(name: str) -> np.ndarray:
        return columns[name] > 0 if name in columns else np.zeros(len(rows), bool)

    kept = has("word: kept")
    name_like = has("case: title") & (has("case: title before") | has("case: title after"))
    careful = (has(WELL_FORMED) | name_like) & ~given & (settings.synthetic_weight > 0)
    if settings.synthetic_weight:
        # The labels let typos and `its` pass. Where capitals set the names apart, it is safe to be bolder.
        unlabelled = ~has("labels: seen kept") & ~has("labels: seen changed")
        apostrophe = np.bincount(owners, has("word: standard") & has("strings: apostrophe"))[owners] > 0
        columns[SYNTHETIC][:] = settings.leaning * (
            (apostrophe | (unlabelled & ~careful)) & ~has("case: none around")
        )
    probabilities = ranker.probabilities(rows, np.where(given & kept, owners + len(owners), owners))
    if careful.any():
        # In well-formed text a change must hold by both norms, and British spelling is no fault.
        columns[SYNTHETIC][:] = 1
        probabilities[careful] *= ranker.probabilities(rows[careful], owners[careful])
        probabilities[careful & has("word: british") & has("strings: regional")] = 0
    probabilities[kept] = 0
    probabilities[kept] = np.maximum(1 - np.bincount(owners, probabilities), 0) * ~given[kept]
    return probabilities

"""The first half of the `prune` stage: scoring a spelling's forms without any context, and keeping the best."""

from dataclasses import replace

import numpy as np

from ...arrays import group_bounds, group_softmax, groups_of, ranks_within
from .. import CONVENTIONS
from .network import Network
from .spelling_features import FEATURE_STEPS
from .spelling_table import DROPPED, SpellingTable, convention_block
from .width import Width

RARE_TO_COMMON = (3.0, 7.0)  # in ln(1 + count): where a width's two least priors hold
RARE = 6.0  # below this ln(1 + count), neighbours read a likely error as its correction
ROWS_SCREENED_AT_ONCE = 100_000


def screen(entries: SpellingTable, screener: Network, width: Width) -> SpellingTable:
    """The entries with the screener's priors, and only the forms that the width has room for."""
    groups = groups_of(np.diff(entries.bounds))
    priors = np.zeros((len(groups), len(CONVENTIONS)), np.float16)
    for start in range(0, len(groups), ROWS_SCREENED_AT_ONCE):
        rows = np.arange(start, min(start + ROWS_SCREENED_AT_ONCE, len(groups)))
        blocks = entries.blocks(groups[rows], rows)
        for convention in range(len(CONVENTIONS)):
            priors[rows, convention] = screener([*blocks, convention_block(convention, len(rows))]).clip(
                -60, 60
            )
    priors = np.where(
        entries.priors > DROPPED, (priors * FEATURE_STEPS).round() / FEATURE_STEPS, entries.priors
    )
    probabilities = group_softmax(groups, priors[:, 0])
    is_one_word = entries.form_ids[:, 0] == entries.form_ids[:, 1]
    sure = (probabilities > 0.5) & (_frequencies(entries, groups) < RARE) & is_one_word
    substitutes = np.full(len(entries), -1, np.int32)
    substitutes[groups[sure]] = entries.form_ids[sure, 0]
    chances = (100 * np.bincount(groups, probabilities, len(entries))).round().astype(np.uint8)
    return cut(replace(entries, priors=priors, chances=chances, substitutes=substitutes), width)


def cut(entries: SpellingTable, width: Width) -> SpellingTable:
    """Each convention's best forms by their priors. A form that only another convention keeps has DROPPED."""
    groups, priors = groups_of(np.diff(entries.bounds)), entries.priors
    bars = np.maximum([width.least_prior_of_rare, width.least_prior], 10 * DROPPED)
    least = np.exp(np.interp(_frequencies(entries, groups), RARE_TO_COMMON, bars))
    wanted = np.array(
        [
            (ranks_within(groups, own) < width.max_forms) & (group_softmax(groups, own) >= least)
            for own in priors.T
        ]
    ).T
    if width.neighbours_of_unlisted:
        wanted |= _best_neighbours(entries, groups, width.neighbours_of_unlisted)[:, None]
    wanted &= priors > DROPPED
    rows = np.flatnonzero(wanted.any(axis=1))
    return replace(
        entries,
        bounds=group_bounds(groups[rows], len(entries)),
        forms=entries.forms[rows],
        form_ids=entries.form_ids[rows],
        form_features=entries.form_features[rows],
        priors=np.where(wanted, priors, np.float16(DROPPED))[rows],
    )


def _best_neighbours(entries: SpellingTable, groups: np.ndarray, count: int) -> np.ndarray:
    """Marks the likeliest rows that turn a rare word of no list into a commoner one, by one edit."""
    of_word, of_form = entries.spelling_names.index, entries.form_names.index
    lists = ("word: listed", "word: in further lists", "word: name in further lists", "word: two words")
    near = entries.spelling_features[:, [*map(of_word, lists)]].max(axis=1)[groups] == 0
    near &= (
        entries.form_features[:, [of_form("strings: one edit"), of_form("form: more frequent")]].min(axis=1)
        > 0
    )
    near &= _frequencies(entries, groups) < RARE
    return near & (ranks_within(groups, np.where(near, entries.priors[:, 0], DROPPED)) < count)


def _frequencies(entries: SpellingTable, groups: np.ndarray) -> np.ndarray:
    return entries.spelling_features[groups, entries.spelling_names.index("word: frequency")] / FEATURE_STEPS

"""The `generate` stage: every form that a word, or a pair of words, of a batch may stand for.

A spelling's forms are the same in every message. So `candidate_lists` finds them once, the screener cuts them to the
lookup's width, and this stage only gathers them.
"""

import numpy as np

from ...arrays import expand_ranges, groups_of
from .candidate_table import CandidateTable
from .spelling_table import DROPPED, SpellingTable
from .token_batch import TokenBatch

Spans = tuple[np.ndarray, np.ndarray]  # the positions of their first and their last words


def generate(batch: TokenBatch, convention: int) -> CandidateTable:
    """Every open word and pair of words, with every form that the convention has for it. The scores are the priors."""
    stored = batch.lookup.table
    (firsts, lasts), entries = _stored_spans(batch)
    rows, sizes = expand_ranges(stored.bounds[entries], stored.bounds[1:][entries])
    priors, stored_spans = stored.priors.take(rows, axis=0), len(firsts)
    computed, (other_firsts, other_lasts) = _computed_spans(batch)
    if computed is not None:
        firsts, lasts = np.concatenate([firsts, other_firsts]), np.concatenate([lasts, other_lasts])
        entries = np.concatenate([entries, np.arange(len(computed))])
        rows = np.concatenate([rows, np.arange(len(computed.forms))])
        sizes = np.concatenate([sizes, computed.bounds[1:] - computed.bounds[:-1]])
        priors = np.concatenate([priors, computed.priors])
    is_target, groups = np.zeros(len(firsts), bool), groups_of(sizes)
    own = priors[:, convention].astype(np.float32)
    wanted = own > DROPPED
    if len(batch.targets):  # a target has every form, under the best prior that any convention gives it
        is_target[-len(batch.targets) :] = True
        own = np.where(own > DROPPED, own, priors.max(axis=1))
        wanted |= is_target[groups]
    of_spans, of_rows = (firsts, lasts, entries, is_target), (groups, rows, own, own)
    return CandidateTable(batch, convention, stored, computed, stored_spans, *of_spans, *of_rows).only(wanted)


def _stored_spans(batch: TokenBatch) -> tuple[Spans, np.ndarray]:
    """The spans whose entries the model's table has, and those entries' numbers."""
    words, lefts = (batch.is_open & ~batch.is_computed).nonzero()[0], batch.stored_pairs
    found = np.concatenate([words, lefts]), np.concatenate([words, lefts + 1])
    return found, np.concatenate([batch.ids[words], batch.stored_pair_entries])


def _computed_spans(batch: TokenBatch) -> tuple[SpellingTable | None, Spans]:
    """The entries that are worked out now, and their spans: words, then pairs, then targets."""
    words, lefts, parts = (
        batch.computed_positions,
        batch.computed_pairs,
        [*filter(None, [batch.computed_entries])],
    )
    if len(batch.targets):
        parts.append(batch.lookup.target_entries(batch.spellings(batch.targets)))
    found = np.concatenate([words, lefts, batch.targets]), np.concatenate([words, lefts + 1, batch.targets])
    return SpellingTable.joined(parts) if parts else None, found

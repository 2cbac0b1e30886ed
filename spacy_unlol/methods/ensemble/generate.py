"""The `generate` stage: every form that a word, or a pair of words, of a batch may stand for.

A spelling's forms are the same in every message. So `candidate_lists` finds them once, the screener cuts them to the
lookup's width, and this stage only gathers them.
"""

import numpy as np

from ...arrays import expand_ranges, find_sorted, groups_of
from ...resources.ngrams import ngram_codes
from .candidate_table import CandidateTable
from .spacing import respaced
from .spelling_table import DROPPED, SpellingTable
from .token_batch import TokenBatch

Spans = tuple[np.ndarray, np.ndarray]  # the positions of their first and their last words


def generate(batch: TokenBatch, convention: int) -> CandidateTable:
    """Every open word and pair of words, with every form that the convention has for it. The scores are the priors."""
    stored = batch.lookup.table
    (firsts, lasts), entries, pairs = _stored_spans(batch)
    rows, sizes = expand_ranges(stored.bounds[entries], stored.bounds[1:][entries])
    priors, stored_spans = stored.priors.take(rows, axis=0), len(firsts)
    computed, (other_firsts, other_lasts) = _computed_spans(batch, pairs)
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


def _stored_spans(batch: TokenBatch) -> tuple[Spans, np.ndarray, np.ndarray]:
    """The spans whose entries the model's table has, those entries' numbers, and where the other pairs begin."""
    lookup, ids = batch.lookup, batch.ids
    singles = (batch.is_open & ~batch.is_computed).nonzero()[0]
    lefts = (batch.is_open[:-1] & batch.is_open[1:]).nonzero()[0]
    pairs = find_sorted(lookup.pair_codes, ngram_codes(ids[lefts], ids[1:][lefts]))
    others = _odd_pairs(batch, lefts[pairs < 0]) if batch.lexical.search.moves_spaces else lefts[:0]
    lefts, pairs = lefts[pairs >= 0], pairs[pairs >= 0]
    if not lookup.has_stored_width:
        return (singles, singles), ids[singles], np.concatenate([lefts, others])
    found = np.concatenate([singles, lefts]), np.concatenate([singles, lefts + 1])
    return found, np.concatenate([ids[singles], pairs + len(lookup.traits)]), others


def _odd_pairs(batch: TokenBatch, lefts: np.ndarray) -> np.ndarray:
    """Those of the pairs that have an uncommon word, and another reading with the space moved or gone."""
    is_odd, words = batch.lookup.is_odd[batch.ids], batch.words
    lefts = lefts[is_odd[lefts] | is_odd[lefts + 1]]
    return lefts[
        [bool(respaced(words[i].lower(), words[i + 1].lower(), batch.lexical)) for i in lefts.tolist()]
    ]


def _computed_spans(batch: TokenBatch, pairs: np.ndarray) -> tuple[SpellingTable | None, Spans]:
    """The entries that are worked out now, and their spans: words, then these pairs, then targets."""
    words, parts = batch.computed_positions, [*filter(None, [batch.computed_entries])]
    if len(pairs):
        halves = zip(batch.spellings(pairs), batch.spellings(pairs + 1))
        parts.append(batch.lookup.entries([*map(" ".join, halves)]))
    if len(batch.targets):
        parts.append(batch.lookup.target_entries(batch.spellings(batch.targets)))
    found = np.concatenate([words, pairs, batch.targets]), np.concatenate([words, pairs + 1, batch.targets])
    return SpellingTable.joined(parts) if parts else None, found

"""Features of a candidate in its message: counts for the gate, and the neighbours' traits for the rankers."""

import numpy as np

from ...arrays import max_within
from ...resources.cloze_model import REACH
from ...resources.ngrams import NO_WORD, ngram_codes
from ...text.parts import cut_at_capitals
from ...text.words import Shape
from .candidate_table import CandidateTable
from .network import FeatureBlock, bounded, joined
from .spelling_table import convention_block
from .traits import TRAIT_NAMES, Trait, trait_columns

WINDOW = 12  # tokens on each side that show how a message is written
STOP_SHARE_OFFSET = 4.0  # puts ln of a word's usual share of full stops near 0, which the other rows have

# Columns of the ids around a form: two before, its first and last word, two after, a filler, and what
# follows its first word.
_FAR_BEFORE, _BEFORE, _FIRST, _LAST, _AFTER, _FAR_AFTER, _NONE, _NEXT = range(8)
_FROM_FIRST, _FROM_LAST = np.array([-2, -1, 0]), np.array([0, 1, 2, 0, 0])
_NGRAMS = {
    "before": (_BEFORE, _FIRST, _NONE),
    "after": (_LAST, _AFTER, _NONE),
    "two before": (_FAR_BEFORE, _BEFORE, _FIRST),
    "around": (_BEFORE, _FIRST, _NEXT),
    "two after": (_LAST, _AFTER, _FAR_AFTER),
}
_FRAMES = {"pair before": (_FAR_BEFORE, _BEFORE, _NONE), "pair after": (_AFTER, _FAR_AFTER, _NONE)}
_COUNTED = ("word before", "first word", "last word", "word after")
# A code is a sum over its three ids, so one product with these gives all of a row's codes.
_NGRAM_CODES, _FRAME_CODES = (
    ngram_codes(*np.eye(_NEXT + 1, dtype=np.int64)[:, [*table.values()]].transpose(2, 0, 1))
    for table in (_NGRAMS, _FRAMES)
)
_FORM_NAMES = tuple(f"n-grams: {name}" for name in (*_NGRAMS, *_COUNTED[1:3]))
_WRITTEN_NAMES = tuple(f"n-grams: written, {name}" for name in (*_NGRAMS, *_FRAMES, *_COUNTED))
_GATE_CASES = np.array([Shape.TITLE, Shape.UPPER, Shape.LONE_CAPITAL])
_GATE_NAMES = ("screener: prior", "case: title", "case: upper", "case: lone capital")


def gate_features(table: CandidateTable) -> FeatureBlock:
    """The screener's prior, and the counts of the form and of the written word with their neighbours."""
    batch = table.batch
    lexical, groups, ids = batch.lexical, table.groups, batch.context_ids
    firsts, lasts = table.firsts, table.lasts
    # Every position that a span's n-grams read. The middle is then overwritten with the word itself, or a form.
    written = ids[
        np.concatenate([firsts[:, None] + _FROM_FIRST, lasts[:, None] + _FROM_LAST], axis=1)
    ].astype(np.int64)
    written[:, _FIRST], written[:, _LAST], written[:, _NONE] = batch.ids[firsts], batch.ids[lasts], NO_WORD
    around = np.concatenate([written, written.take(groups, axis=0)])
    around[len(firsts) :, _FIRST : _LAST + 1] = table.column("form_ids")
    around[:, _NEXT] = np.where(around[:, _FIRST] == around[:, _LAST], around[:, _AFTER], around[:, _LAST])
    codes = np.concatenate([around @ _NGRAM_CODES, written @ _FRAME_CODES], axis=None)
    counts, split = lexical.ngrams.log_counts(codes), len(around) * len(_NGRAMS)
    of_ngrams, of_frames = counts[:split].reshape(len(around), -1), counts[split:].reshape(len(written), -1)
    of_words = lexical.vocab.log_counts[around[:, _BEFORE : _AFTER + 1]]
    cases = batch.shapes[firsts, None] == _GATE_CASES
    of_sites = np.concatenate([cases, of_ngrams[: len(firsts)], of_frames, of_words[: len(firsts)]], axis=1)
    return joined(
        [
            (_GATE_NAMES[:1], bounded(table.priors)[:, None]),
            (_GATE_NAMES[1:] + _WRITTEN_NAMES, of_sites.take(groups, axis=0)),
            (_FORM_NAMES[:-2], of_ngrams[len(firsts) :]),
            (_FORM_NAMES[-2:], of_words[len(firsts) :, 1:3]),
            convention_block(table.convention, len(groups)),
        ]
    )


_PLACES = ("before", "own", "after")
_NEIGHBOUR_NAMES = tuple(f"neighbours: {place}, {trait}" for place in _PLACES for trait in TRAIT_NAMES)
_MESSAGE_NAMES = (*(f"message: {trait}" for trait in TRAIT_NAMES), "message: length", "message: no capitals")
_CAPITALS = [[*Trait].index(trait) for trait in (Trait.TITLE, Trait.UPPER, Trait.LONE_CAPITAL)]
_RIVAL_NAMES = ("gate: score", "gate: behind the best", "gate: target")


def ranker_features(table: CandidateTable) -> list[FeatureBlock]:
    """What every ranker reads of a table that has passed the gate: the gate's features and scores, and more."""
    assert table.features
    groups, scores = table.groups, bounded(table.scores)
    rivals = np.array([scores, scores - max_within(groups, scores), table.is_target[groups]]).T
    return [
        table.features,
        *table.spelling_blocks(),
        (_RIVAL_NAMES, rivals),
        _cuts_at_capitals(table),
        *_trait_blocks(table),
    ]


_CUT_NAMES = (
    "case: cut at capitals",
    "case: cut at capitals, all capitalized",
    *(f"case: stop at the cut, {name}" for name in ("before", "after", "two before", "around", "two after")),
)


def _cuts_at_capitals(table: CandidateTable) -> FeatureBlock:
    """Whether the form has its spaces just where the written word has capitals inside it, and whether it begins so.

    For such a form, also how well a full stop would fit the cut. It does in `goodThanks`, and not in `lastName`.
    """
    batch, positions = table.batch, table.firsts[table.groups]
    values = np.zeros((len(table), len(_CUT_NAMES)), np.float32)
    rows = (batch.shapes[positions] == Shape.MIXED).nonzero()[0]
    forms = table.forms[rows] if len(rows) else ()
    cuts = [
        r for r, f in zip(rows, forms) if " " in f and cut_at_capitals(batch.words[positions[r]]).lower() == f
    ]
    if cuts:
        at, vocab = positions[cuts], batch.lexical.vocab
        values[cuts, [int(batch.words[position][0].isupper()) for position in at]] = 1
        first, last = table.column("form_ids")[cuts].T
        before, after, stop = batch.context_ids[at - 1], batch.context_ids[at + 1], vocab.ids(["."] * len(at))
        ngrams = (first, stop), (stop, last), (before, first, stop), (first, stop, last), (stop, last, after)
        counts = batch.lexical.ngrams.log_counts(np.concatenate([ngram_codes(*ids) for ids in ngrams]))
        values[cuts, 2:] = counts.reshape(len(ngrams), -1).T
        values[cuts, 2:4] += STOP_SHARE_OFFSET - vocab.log_counts[np.array([first, last]).T]
    return _CUT_NAMES, values


def _trait_blocks(table: CandidateTable) -> list[FeatureBlock]:
    batch = table.batch
    firsts, lasts, traits = table.firsts, table.lasts, trait_columns(batch.traits)
    near = np.array([firsts - 1, firsts, lasts + 1]).T
    messages = batch.starts.searchsorted(firsts, "right")
    starts = np.maximum(firsts - WINDOW, batch.starts[messages - 1])
    ends = np.minimum(lasts + 1 + WINDOW, batch.starts[messages] - REACH)
    sums = traits.cumsum(axis=0, dtype=np.uint8)  # it may wrap round, which the differences undo
    counts = sums[ends - 1] - sums[starts - 1] - traits[firsts]
    sizes = (ends - starts).astype(np.float32)[:, None]
    plain = ~counts[:, _CAPITALS].any(axis=1, keepdims=True)
    of_message = np.concatenate([np.sqrt(counts / sizes), np.log(sizes), plain], axis=1)
    return [
        (_NEIGHBOUR_NAMES, traits[near[table.groups]].reshape(len(table.groups), -1)),
        (_MESSAGE_NAMES, of_message[table.groups]),
    ]

"""From a noisy channel's readings of single words to a proposal for a whole message."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...candidates.similarity import plain
from ...resources.lexicon import Lexicon
from ...resources.store import Resources
from ...text.words import Shape, is_lengthened, shape_of, starts_sentence
from .cache import BatchCache
from .decoding import Arc, decode, softmax
from .protocol import KEPT, Candidate, Message, Proposal

NAME_BONUS = 4.0  # log odds that a capital inside a sentence adds to keeping a word
LENGTHENING_BONUS = 5.0  # for the forms that a run of three letters or more may have stretched


class Reading(NamedTuple):
    """One thing that a written word may stand for, before its context is seen."""

    form: str  # or KEPT
    score: float  # ln P(written | form)
    bias: float = 0.0  # what the proposal distribution adds to the score


def doubtful_indices(message: Message, lexicon: Lexicon) -> list[int]:
    """The words to work on: the targets if given, or else those that the lexicon does not vouch for."""
    return [
        i
        for i in message.open_indices()
        if message.targets is not None or lexicon.is_noisy(message.keys[i]) or is_lengthened(message.words[i])
    ]


def looks_like_name(message: Message, index: int) -> bool:
    """A capital that neither a sentence's start nor shouting explains."""
    shape = shape_of(message.words[index])
    if shape in (Shape.NONE, Shape.LOWER) or is_lengthened(message.words[index]):
        return False
    if shape in (Shape.UPPER, Shape.LONE_CAPITAL):
        near = message.words[max(index - 2, 0) : index] + message.words[index + 1 : index + 3]
        return bool(near) and not any(shape_of(word) == Shape.UPPER for word in near)
    return not starts_sentence(message.keys, index)


def readings_for(message: Message, index: int, readings: Sequence[Reading]) -> list[Reading]:
    """A word type's readings, adjusted to how this token is written."""
    key, lengthened = message.keys[index], is_lengthened(message.words[index])
    changes = [r for r in readings if r.form != KEPT and (r.form != key or lengthened)]
    if lengthened:
        changes = [
            r._replace(score=r.score + LENGTHENING_BONUS * (plain(r.form) == plain(key))) for r in changes
        ]
    if message.targets is not None:
        return changes
    bonus = NAME_BONUS * looks_like_name(message, index)
    return changes + [r._replace(score=r.score + bonus) for r in readings if r.form == KEPT]


def decode_messages(
    messages: Sequence[Message],
    channel: BatchCache[str, list[Reading]],
    resources: Resources,
    *,
    candidates: int = 10,
    viterbi: bool = True,
    explain: bool = False,
) -> list[Proposal]:
    """One proposal for each message, from `channel`'s readings of each key and the language model.

    A word keeps its best `candidates` readings. Without `viterbi`, only the words to its left rank them.
    """
    doubtful = [doubtful_indices(message, resources.lexicon) for message in messages]
    of_key = channel.get(message.keys[i] for message, indices in zip(messages, doubtful) for i in indices)
    proposals = []
    for message, indices in zip(messages, doubtful):
        readings = {i: readings_for(message, i, of_key[message.keys[i]]) for i in indices}
        proposals.append(_decode_message(message, readings, resources, candidates, viterbi, explain))
    return proposals


def _log_frequencies(readings: Sequence[Reading], lexicon: Lexicon) -> list[float]:
    return (lexicon.log_counts[lexicon.ids(r.form for r in readings)] - math.log(lexicon.total)).tolist()


def _decode_message(
    message: Message,
    readings: Mapping[int, Sequence[Reading]],
    resources: Resources,
    candidates: int,
    viterbi: bool,
    explain: bool,
) -> Proposal:
    """Rank readings by the proposal, left to right, and then decode the best few of each word jointly."""
    if not any(readings.values()):
        return {}
    lm, lexicon = resources.lm, resources.lexicon
    state = lm.start
    lattice, shortlists, posteriors = [], {}, {}
    for i, key in enumerate(message.keys):
        written = lexicon.lm_token(key)
        column = [Arc((written,), 0.0)]
        if options := readings.get(i):
            arcs = [Arc(tuple((r.form or written).split()), r.score) for r in options]
            fits = lm.alternatives(state, [arc.tokens[0] for arc in arcs])
            if message.is_lone_word:
                options, fits = [r._replace(bias=0.0) for r in options], _log_frequencies(options, lexicon)
            proposal = [r.score + r.bias + fit for r, fit in zip(options, fits)]
            order = sorted(range(len(options)), key=lambda j: -proposal[j])
            order = order[:candidates] + [j for j in order[candidates:] if options[j].form == KEPT]
            shortlists[i] = [(options[j], fits[j]) for j in order]
            posteriors[i] = softmax([proposal[j] for j in order])
            column = [arcs[j] for j in order]
        lattice.append(column)
        state = lm.advance(state, column[0].tokens)[1]
    path = [0] * len(lattice)
    if viterbi and not message.is_lone_word:
        path, joint = decode(lattice, lm)
        posteriors = {i: joint[i] for i in shortlists}
    result = {}
    for i, shortlist in shortlists.items():
        ranked = [
            Candidate(r.form, p, 1, {"channel": r.score, "left context": fit} if explain else None)
            for (r, fit), p in zip(shortlist, posteriors[i])
        ]
        result[i] = [ranked.pop(path[i]), *sorted(ranked, key=lambda c: -c.probability)]
    return result

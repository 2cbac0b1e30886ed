"""Correcting a correction. `zonbi` is nearest to `zombi`, which the model itself would change to `zombie`."""

from collections.abc import Callable, Sequence

from ...text.case import case_at, in_case
from ...text.words import keys_of
from ..shared.protocol import KEPT, Message, Proposal
from .model import EnsembleModel

# Only a form with a word that is wrong in this percentage of its uses, or unknown, is worth reading again.
OFTEN_WRONG = 25


def correct_again(
    messages: Sequence[Message],
    proposals: Sequence[Proposal],
    model: EnsembleModel,
    propose: Callable[[Sequence[Message]], list[Proposal]],
) -> None:
    """Replace each best form by what the model makes of it in the corrected message. `propose` is one pass."""
    ids, chances = model.lexical.vocab.index, model.table.chances
    forms = {candidates[0].form for proposal in proposals for candidates in proposal.values()}
    doubted = {
        f for f in forms for word in f.split() if word not in ids or chances.item(ids[word]) >= OFTEN_WRONG
    }
    if not doubted:
        return
    pending = []
    for message, proposal in zip(messages, proposals):
        if proposal and message.targets is None:
            suspects = {index for index, candidates in proposal.items() if candidates[0].form in doubted}
            if suspects:
                pending.append((proposal, *_corrected(message, proposal, suspects)))
    seconds = propose([message for _, message, _ in pending]) if pending else []
    for (proposal, _, places), again in zip(pending, seconds):
        for index, place in places.items():
            first = proposal[index][0].form
            if (form := _final_form(first, place, again, model.threshold)) != first:
                _replace_best(proposal, index, form)


def _corrected(message: Message, proposal: Proposal, suspects: set[int]) -> tuple[Message, dict[int, int]]:
    """The message with its best forms, of which only the suspects are open, and the index at which each starts."""
    words: list[str] = []
    starts: dict[int, int] = {}
    is_open: list[bool] = []
    index = 0
    while index < len(message.words):
        starts[index], own, width = len(words), [message.words[index]], 1
        if index in proposal and (best := proposal[index][0]).form != KEPT:
            own, width = in_case(best.form, case_at(message.words, message.keys, index)).split(), best.width
        words += own
        is_open += [index in suspects] * len(own)
        index += width
    settled = {i for i, flag in enumerate(is_open) if not flag}
    attached = [starts[i] for i in message.attached if i in starts]
    places = {i: starts[i] for i in suspects if i in starts}
    return Message(words, keys_of(words), None, settled, attached), places


def _final_form(form: str, place: int, again: Proposal, threshold: float) -> str:
    """A form whose words start at `place`, with the second pass's sure changes that lie wholly inside it."""
    words, final, index = form.split(), [], 0
    while index < len(words):
        sure = (c for c in again.get(place + index, ()) if c.form != KEPT and c.probability >= threshold)
        change = next((c for c in sure if index + c.width <= len(words)), None)
        final.append(change.form if change else words[index])
        index += change.width if change else 1
    return " ".join(final)


def _replace_best(proposal: Proposal, index: int, form: str) -> None:
    """If the new form was a candidate already, the two probabilities add up."""
    best, *others = proposal[index]
    same = [c for c in others if (c.form, c.width) == (form, best.width)]
    probability = best.probability + sum(c.probability for c in same)
    proposal[index] = [
        best._replace(form=form, probability=probability),
        *(c for c in others if c not in same),
    ]

"""A line's words as they stand once its decisions are applied, and the way back from them to decisions."""

from collections.abc import Mapping, Sequence
from operator import itemgetter

from ..methods.shared.protocol import Message
from ..text.edit_types import CAPITALS
from ..text.parts import split_parts
from ..text.words import starts_of
from .decisions import Decision
from .reading import TextLine


class CorrectedLine:
    """`words` are in the finer split, whichever the method used. `owners` has the message's index for each."""

    __slots__ = ("edits", "line", "owners", "words")

    def __init__(self, line: TextLine, is_finely_split: bool) -> None:
        written = line.message.words
        self.line, self.words = line, written
        self.owners: Sequence[int] = range(len(written))
        self.edits = {decision.first: decision for decision in line.decisions if decision.type}
        if not self.edits and is_finely_split:
            return
        replaced = {index: (edit.width, edit.form) for index, edit in self.edits.items()}
        if not is_finely_split:
            covered = {i for edit in self.edits.values() for i in range(edit.first, edit.first + edit.width)}
            replaced |= {i: (1, word) for i, word in enumerate(written) if "-" in word and i not in covered}
        self.words, owners = list(written), list(self.owners)
        for index, (width, form) in sorted(replaced.items(), reverse=True):
            parts = [form] if form.isalpha() else split_parts(form).words
            self.words[index : index + width], owners[index : index + width] = parts, [index] * len(parts)
        self.owners = owners

    def as_message(self) -> Message:
        """The words, without keys. One is attached if it begins a word that was."""
        joined, owners = set(self.line.message.attached), self.owners
        attached = [i for i, owner in enumerate(owners) if owner in joined and owners[i - 1] != owner]
        return Message(self.words, [], attached=attached)

    def recase(self, changes: Mapping[int, tuple[str, float]]) -> None:
        """Put new cases, each with its confidence, into the line's decisions. A correction keeps its type."""
        written, decisions = self.line.message.words, {d.first: d for d in self.line.decisions}
        for position, (word, confidence) in changes.items():
            index = self.owners[position]
            earlier = decisions.get(index)
            earlier = earlier if earlier and earlier.type else None
            old = earlier.form if earlier else written[index]
            if len(old) > len(word):
                first = self.owners.index(index)
                start = starts_of(self.words[first : position + 1], self._form(index))[-1]
                word = old[:start] + word + old[start + len(word) :]
            if earlier:
                candidates = [(word if form == old else form, p) for form, p in earlier.candidates]
                decisions[index] = earlier._replace(form=word, candidates=candidates)
            else:
                others = [(old, round(1 - confidence, 4))] if confidence < 1 else []
                decisions[index] = Decision(
                    index, 1, word, confidence, CAPITALS, [(word, confidence), *others]
                )
        self.line.decisions = sorted(decisions.values(), key=itemgetter(0))

    def _form(self, index: int) -> str:
        return self.edits[index].form if index in self.edits else self.line.message.words[index]

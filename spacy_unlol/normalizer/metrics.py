"""The benchmarks' metrics, for scoring, tuning and evaluation alike. Like the benchmarks, they ignore case."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..io.labelled import Labelled


@dataclass
class Tally:
    """Counts of words over labelled messages, and the scores that follow from them, from 0 to 1."""

    needed: int = 0  # words whose gold form differs from the written one
    made: int = 0
    right: int = 0
    damaged: int = 0  # good words that were changed
    # W-NUT 2015's F1 skips the blanks that merged words leave.
    blanks_needed: int = 0
    blanks_made: int = 0
    blanks_right: int = 0

    def add(self, message: Labelled, outputs: Sequence[str]) -> None:
        """Count one message, given the output for each of its words."""
        accepted = [form.lower() for form in message.alternatives]
        for texts in zip(message.words, outputs, message.golds, strict=True):
            word, output, gold = (text.lower() for text in texts)
            right = output != word and (output == gold or output in accepted)
            self.needed += gold != word
            self.made += output != word
            self.right += right
            self.damaged += gold == word != output
            self.blanks_needed += word != gold == ""
            self.blanks_made += word != output == ""
            self.blanks_right += right and not output

    @property
    def precision(self) -> float:
        """The share of the changes made that are right."""
        return _ratio(self.right - self.blanks_right, self.made - self.blanks_made)

    @property
    def recall(self) -> float:
        """The share of the changes needed that were made right."""
        return _ratio(self.right - self.blanks_right, self.needed - self.blanks_needed)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return _ratio(2 * self.precision * self.recall, self.precision + self.recall)

    @property
    def error_reduction(self) -> float:
        """MultiLexNorm's ERR: 0 for leaving the text alone, 1 for the gold."""
        return _ratio(self.right - self.damaged, self.needed)

    @property
    def accuracy(self) -> float:
        """Like recall, but a merged word's blank counts too."""
        return _ratio(self.right, self.needed)


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def tally(messages: Iterable[Labelled], outputs: Iterable[Sequence[str]]) -> Tally:
    """The counts for labelled messages, given each one's output words."""
    total = Tally()
    for message, output in zip(messages, outputs):
        total.add(message, output)
    return total

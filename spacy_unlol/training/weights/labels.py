"""Labelled messages as the graph and syllable methods see them: one word at a time."""

from typing import NamedTuple

from ...io.labelled import Labelled
from ...methods.shared.label_counts import gold_changes
from ...methods.shared.protocol import KEPT, Message


class GoldMessage(NamedTuple):
    """A message, and the form or KEPT of each word by its index. Words that the labels join have none."""

    message: Message
    golds: dict[int, str]

    @classmethod
    def of(cls, labelled: Labelled) -> "GoldMessage":
        """From a message of a labelled file."""
        golds = {i: KEPT for i, gold in enumerate(labelled.golds) if gold}
        for (i, width), form in gold_changes(labelled).items():
            if width == 1:
                golds[i] = form
            else:
                del golds[i]
        return cls(Message.of(labelled.words), golds)

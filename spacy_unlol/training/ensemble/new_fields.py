"""Reading labelled messages as if their field were new.

The corpus holds each labelled field's terms and names, so in training hardly any right word is unknown. In a user's
field many are. Copies in which a source's own words are hidden teach the rankers how often that is so.
"""

import copy
from collections.abc import Iterable, Set
from dataclasses import replace

from ...methods.ensemble.labels import Labels
from ...methods.ensemble.lexical import LexicalResources
from .examples import STANDARD, Example


def without_words(lexical: LexicalResources, hidden: Set[str]) -> LexicalResources:
    """The resources with no count and no label for these words. All other words keep their ids."""
    vocab, labels = copy.copy(lexical.vocab), lexical.labels
    vocab.index = {word: number for word, number in vocab.index.items() if word not in hidden}
    forms = {spelling: own for spelling, own in labels.forms.items() if spelling not in hidden}
    return replace(lexical, vocab=vocab, labels=Labels(vocab, labels.kept, forms))


def as_new_field(examples: Iterable[Example], hidden: Set[str], weight: float) -> list[Example]:
    """Copies of the labelled messages that have a hidden word, in which only those words are learned from."""
    copies = []
    for example in examples:
        keys = example.message.keys
        if example.label_set == STANDARD and not hidden.isdisjoint(keys):
            settled = example.message.settled | {i for i, key in enumerate(keys) if key not in hidden}
            whole = replace(example, message=replace(example.message, settled=settled), label_set=None)
            copies += [replace(whole, weight=weight), whole.lowered(weight / 2)]
    return copies

"""Training examples, and the scorer that reads their labels."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..errors import UnlolError
from ..io.labelled import Labelled, read_labelled
from ..io.records import read_messages
from ..normalizer.metrics import Tally
from ..normalizer.results import apply_edits
from .user_data import all_edits

# NORM cannot tell "unlabelled" from "unchanged", so the gold forms have a key of their own.
GOLD = "unlol_gold"
SHUFFLE_BUFFER = 400_000


def labelled_example(nlp: Language, words: Sequence[str], forms: Sequence[str]) -> Example:
    """An Example for `nlp.evaluate`: a message's words and the standard form of each."""
    if len(words) != len(forms):
        raise UnlolError(f"Got {len(words)} words and {len(forms)} forms. Give one form for each word.")
    reference = Doc(nlp.vocab, words=list(words), user_data={GOLD: list(forms)})
    return Example(nlp.make_doc(reference.text), reference)


def labelled_examples(nlp: Language, path: Path) -> Iterator[Example]:
    """An Example for each message of a labelled file."""
    return (labelled_example(nlp, message.words, message.golds) for message in read_labelled(path))


class MessageReader:
    """Streams unlabelled messages, shuffled within a bounded buffer. Use it with `max_epochs = -1` and `max_steps`."""

    def __init__(self, path: Path | None, seed: int) -> None:
        self.path, self._rng = path, random.Random(seed)

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self.path is None:
            raise UnlolError("No training messages were given. Set --paths.train to a file or folder.")
        messages, empty = read_messages(Path(self.path)), True
        while buffer := list(islice(messages, SHUFFLE_BUFFER)):
            empty = False
            self._rng.shuffle(buffer)
            for message in buffer:
                # The component splits the text itself, so spaCy's tokenizer would be time lost.
                words = message.split()
                doc = Doc(nlp.vocab, words=words, spaces=[True] * (len(words) - 1) + [False])
                yield Example(doc, doc)
        if empty:  # spaCy would ask for the next epoch for ever
            raise UnlolError(f"{self.path} holds no messages to train on. Give a corpus with noisy words.")


def score(examples: Iterable[Example], **kwargs: Any) -> dict[str, float | None]:
    """Word-level scores over the labelled examples; None where there are none."""
    total, labelled = Tally(), False
    for example in examples:
        if (golds := example.reference.user_data.get(GOLD)) is not None:
            labelled = True
            total.add(Labelled([token.text for token in example.reference], list(golds)), _outputs(example))
    scores = {
        "norm_err": total.error_reduction,
        "norm_f": total.f1,
        "norm_p": total.precision,
        "norm_r": total.recall,
    }
    return {name: value if labelled else None for name, value in scores.items()}


def _outputs(example: Example) -> list[str]:
    edits = all_edits(example.predicted, example.predicted.text)
    outputs = []
    for word in example.reference:
        start, end = word.idx, word.idx + len(word)
        shares = [
            (max(edit.start, start), min(edit.end, end), edit.normalized if edit.start >= start else "")
            for edit in edits
            if edit.start < end and edit.end > start
        ]
        outputs.append(apply_edits(word.text, shares, start))
    return outputs

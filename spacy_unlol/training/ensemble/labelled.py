"""The labelled data as examples, without the places where its labels would mislead."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...io.edited import Edited
from ...methods.ensemble.labels import Labels
from ...resources.corpus_vocabulary import CorpusVocabulary
from .essays import spelling_only
from .examples import MULTILEXNORM, STANDARD, TYPOS, Example, example_of
from .lexical import verb_spellings

TYPO_WEIGHT = 0.5


@dataclass(frozen=True)
class EnsembleData:
    """Only `labelled` is needed."""

    labelled: Sequence[Edited]
    multilexnorm: Sequence[Edited] = ()  # labelled by that benchmark's convention
    typos: Sequence[Edited] = ()  # with their typos labelled, and other errors left in
    typo_pairs: Sequence[tuple[str, str]] = ()  # (written, form)
    prose: Sequence[str] = ()  # edited text, to be left alone


def labelled_examples(data: EnsembleData, vocab: CorpusVocabulary) -> list[Example]:
    """The messages of all three label sets."""
    examples = [example_of(message, STANDARD) for message in data.labelled]
    examples += [example_of(message, MULTILEXNORM) for message in data.multilexnorm]
    examples += [example_of(spelling_only(essay, vocab), TYPOS, TYPO_WEIGHT) for essay in data.typos]
    _close_regularized_verbs(examples, vocab)
    return examples


def _close_regularized_verbs(examples: Sequence[Example], vocab: CorpusVocabulary) -> None:
    """Labels that leave grammar alone keep `buyed`, which is no word. They teach nothing there."""
    spellings = verb_spellings(vocab)
    for example in examples:
        keys = example.message.keys
        example.message.settled.update(
            i for i, key in enumerate(keys) if key in spellings and (i, 1) not in example.answers
        )


def close_unlabelled_errors(examples: Sequence[Example], labels: Labels) -> None:
    """Where only typos are labelled, a word that other labels often change is no example of a right one."""
    for example in (example for example in examples if example.label_set == TYPOS):
        for index in example.message.open_indices():
            kept, changed = labels.totals(example.message.keys[index])
            if (index, 1) not in example.answers and changed[STANDARD] > 0.05 * kept[STANDARD]:
                example.message.settled.add(index)

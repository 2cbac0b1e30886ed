"""Training messages, from labels, from synthetic noise and from the raw corpus."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from ...io.labelled import Labelled
from ...text.words import split_words
from ..shared.label_counts import gold_changes, sightings
from ..shared.protocol import KEPT, Message
from .sites import places
from .sources import Query, Sources
from .synthetic import Noise

GIVEN_WEIGHT = 0.5  # of the copies that teach ranking when the words to change are given
UNLABELLED_MESSAGES, UNLABELLED_STRIDE, UNLABELLED_WEIGHT = 14_000, 19, 0.5


class Lesson(NamedTuple):
    """A training message, with the query and right form of each of its places."""

    message: Message
    cases: list[tuple[int, int, Query, str]]
    weight: float
    synthetic: bool


def labelled_lessons(labelled: Sequence[Labelled], sources: Sources) -> list[Lesson]:
    lessons = []
    for message in labelled:
        own: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for spelling, form in sightings(message):
            own[spelling][form] += 1
        # Users bring both cased and lower-cased text.
        for copy in (message, message._replace(words=[word.lower() for word in message.words])):
            lessons.append(_lesson(copy, own, 0.5, sources))
            if message.changed:
                lessons.append(_lesson(copy, own, 0.5 * GIVEN_WEIGHT, sources, given=True))
    return lessons


def synthetic_lessons(texts: Iterable[str], sources: Sources) -> list[Lesson]:
    weight = sources.settings.synthetic_weight
    messages = Noise(sources, sources.settings.seed).messages(texts) if weight else ()
    return [_lesson(message, {}, weight, sources)._replace(synthetic=True) for message in messages]


def unlabelled_lessons(texts: Iterable[str], sources: Sources) -> list[Lesson]:
    """Their answers are placeholders, for a teacher to fill in."""
    sample = islice(texts, 0, UNLABELLED_MESSAGES * UNLABELLED_STRIDE, UNLABELLED_STRIDE)
    messages = (split_words(text.lower() if number % 2 else text) for number, text in enumerate(sample))
    return [_lesson(Labelled(words, words), {}, UNLABELLED_WEIGHT, sources) for words in messages]


def _lesson(
    labelled: Labelled, own: dict[str, Counter[str]], weight: float, sources: Sources, given: bool = False
) -> Lesson:
    message, changes = Message.of(labelled.words), gold_changes(labelled)
    message.targets = frozenset(labelled.changed) if given else None
    cases = [
        (
            i,
            width,
            Query(spelling, tuple(sorted(own.get(spelling, Counter()).items())), given),
            changes.get((i, width), KEPT),
        )
        for i, width, spelling in places(message, sources.resources.lexicon)
    ]
    return Lesson(message, cases, weight, False)

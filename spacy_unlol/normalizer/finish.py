"""The `finish` stage: optional steps that add to the decisions once the words are corrected."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter

from ..methods.shared.protocol import Method
from ..resources.store import Resources
from ..text.edit_types import CAPITALS, DECORATED, HASHTAG, REGIONAL
from ..text.words import CLASSES, fold
from .decisions import Decision
from .guards import Blocklist
from .reading import TextLine
from .settings import Settings

Step = Callable[[Sequence[TextLine]], None]  # changes the lines' decisions, and leaves them in order


def finishing_steps(
    resources: Resources, settings: Settings, method: Method, blocked: Blocklist
) -> list[Step]:
    """The steps that the settings ask for, in the order in which they run. No other is imported or loaded."""
    steps: list[Step] = []
    if settings.makes(DECORATED):
        steps.append(partial(plain_letters, blocked=blocked))
    if settings.makes(REGIONAL):
        from .regional import RegionalSpeller

        steps.append(RegionalSpeller(resources, settings, method, blocked))
    if settings.makes(HASHTAG):
        from .hashtags import HashtagSplitter

        steps.append(HashtagSplitter(resources, settings, blocked))
    if settings.makes(CAPITALS):  # last, since it reads the words that the others make
        from .capitals import CaseRestorer

        steps.append(CaseRestorer(resources, settings, method))
    return steps


def plain_letters(lines: Sequence[TextLine], blocked: Blocklist) -> None:
    """Write each word in decorated letters plainly, unless it is corrected anyway."""
    for line in (line for line in lines if line.message.decorated):
        message, decisions = line.message, {decision.first: decision for decision in line.decisions}
        edited = {i for d in line.decisions if d.type for i in range(d.first, d.first + d.width)}
        for index in set(message.decorated) - edited - message.settled:
            word = message.words[index]
            if (message.keys[index] not in CLASSES or word.isalnum()) and fold(word) not in blocked:
                decisions[index] = Decision.certain(index, 1, word, DECORATED)
        line.decisions = sorted(decisions.values(), key=itemgetter(0))

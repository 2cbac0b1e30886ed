"""Scores for messages that are labelled as text with edits, some of them optional. Case is ignored."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..io.edited import Edit, Edited
from ..text.words import fold
from .decisions import Located
from .results import apply_edits

MENDED, MISSED, WRONG_FORM, NEEDLESS, OPTIONAL = (
    "mended",
    "missed",
    "wrong form",
    "needless change",
    "optional",
)


class Outcome(NamedTuple):
    """What became of one stretch that the labels or the normalizer edit."""

    result: str
    kind: str  # as the labels name it
    written: str
    output: str
    gold: str
    confidence: float


def outcomes(message: Edited, results: Iterable[Located]) -> Iterator[Outcome]:
    """Edits that overlap are judged together, by the text that they make."""
    made = {
        Edit(start, start + len(original), d.form): d.confidence for start, original, d in results if d.type
    }
    clusters: list[list[tuple[Edit, bool]]] = []
    for edit, ours in sorted([*((e, False) for e in message.edits), *((e, True) for e in made)]):
        if not clusters or edit.start >= max(other.end for other, _ in clusters[-1]):
            clusters.append([])
        clusters[-1].append((edit, ours))
    for cluster in clusters:
        own, allowed = ([edit for edit, ours in cluster if ours == side] for side in (True, False))
        required = [edit for edit in allowed if not edit.optional]
        start, end = cluster[0][0].start, max(edit.end for edit, _ in cluster)
        written, output, gold, fullest = (
            fold(apply_edits(message.text[start:end], (edit[:3] for edit in edits), start)).strip(" '")
            for edits in ([], own, required, allowed)
        )
        if required:
            result = MENDED if output in (gold, fullest) else MISSED if output == written else WRONG_FORM
        elif output != written:
            result = OPTIONAL if output == fullest else NEEDLESS
        else:
            continue
        confidence = min((made[edit] for edit in own), default=0.0)
        yield Outcome(result, required[0].kind if required else "", written, output, gold, confidence)


@dataclass
class EditTally:
    """The outcomes of many messages, and the scores that follow from them, from 0 to 1."""

    outcomes: list[Outcome]

    def __post_init__(self) -> None:
        self._counts = Counter(outcome.result for outcome in self.outcomes)
        self.needed = sum(self._counts[result] for result in (MENDED, MISSED, WRONG_FORM))
        self.made = self._counts.total() - self._counts[MISSED]

    @classmethod
    def of(
        cls, messages: Sequence[Edited], results: Sequence[Sequence[Located]], threshold: float = 0.0
    ) -> "EditTally":
        """Only edits with a confidence of at least `threshold` count as made."""
        sure = ([result for result in own if result.decision.confidence >= threshold] for own in results)
        return cls([outcome for message, own in zip(messages, sure) for outcome in outcomes(message, own)])

    @property
    def error_reduction(self) -> float:
        """ERR: errors mended less good words changed, as a share of the errors."""
        return (self._counts[MENDED] - self._counts[NEEDLESS]) / max(self.needed, 1)

    @property
    def wrong_share(self) -> float:
        """The share of all edits made that are wrong."""
        return (self._counts[NEEDLESS] + self._counts[WRONG_FORM]) / max(self.made, 1)

    @property
    def recall(self) -> float:
        return self._counts[MENDED] / max(self.needed, 1)

    @property
    def f1(self) -> float:
        """Over the required edits."""
        return 2 * self._counts[MENDED] / max(self.needed + self.made - self._counts[OPTIONAL], 1)

    def recall_by_kind(self) -> dict[str, float]:
        """For each kind that the labels name, commonest first."""
        needed = Counter(outcome.kind for outcome in self.outcomes if outcome.kind)
        mended = Counter(outcome.kind for outcome in self.outcomes if outcome.result == MENDED)
        return {kind: mended[kind] / count for kind, count in needed.most_common()}

    def calibration_error(self, bins: int = 10) -> float:
        """The mean gap between the confidence and the accuracy of the edits made, within bins of confidence."""
        gaps: Counter[int] = Counter()
        for outcome in self.outcomes:
            if outcome.result != MISSED:
                right = outcome.result in (MENDED, OPTIONAL)
                gaps[min(int(outcome.confidence * bins), bins - 1)] += outcome.confidence - right  # type: ignore[assignment]
        return sum(map(abs, gaps.values())) / max(self.made, 1)

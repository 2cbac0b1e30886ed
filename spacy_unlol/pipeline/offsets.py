"""Character offsets between a Doc's text and its normalized text."""

from bisect import bisect_left, bisect_right

from spacy.tokens import Doc

from ..errors import UnlolError
from .user_data import all_edits

Stretch = tuple[int, int]


class OffsetMap:
    """Maps spans both ways. A span that cuts into an edited word grows to cover it."""

    def __init__(self, doc: Doc) -> None:
        text = doc.text
        self._original: list[Stretch] = []
        self._normalized: list[Stretch] = []
        shift = 0
        for edit in all_edits(doc, text):
            self._original.append((edit.start, edit.end))
            self._normalized.append((edit.start + shift, edit.start + shift + len(edit.normalized)))
            shift += len(edit.normalized) - len(edit.original)
        self._lengths = len(text), len(text) + shift

    def to_normalized(self, start: int, end: int) -> Stretch:
        """From a start and end in `doc.text` to those in `doc._.normalized`."""
        return _map(start, end, self._original, self._normalized, self._lengths[0])

    def to_original(self, start: int, end: int) -> Stretch:
        """From a start and end in `doc._.normalized` to those in `doc.text`."""
        return _map(start, end, self._normalized, self._original, self._lengths[1])


def _map(start: int, end: int, source: list[Stretch], target: list[Stretch], length: int) -> Stretch:
    if not 0 <= start <= end <= length:
        raise UnlolError(f"Offsets must satisfy 0 <= start <= end <= {length}. Got {start} and {end}.")
    new_start, new_end = start, end
    if (i := bisect_right(source, start, key=lambda stretch: stretch[0]) - 1) >= 0:
        new_start = target[i][0] if start < source[i][1] else target[i][1] + start - source[i][1]
    if (i := bisect_left(source, end, key=lambda stretch: stretch[0]) - 1) >= 0:
        new_end = target[i][1] + max(end - source[i][1], 0)
    return new_start, new_start if start == end else new_end

"""How a pipeline of format 1 decides, so that it keeps its results. Only `loading.py` comes here."""

from ..methods.shared.protocol import Candidate
from ..text.edit_types import edit_type
from .casing import Styler
from .decide import Decider
from .reading import TextLine


class Format1Decider(Decider):
    """Release 0.1 did not follow Title Case, and knew neither clipped nor real words as types."""

    def _styler(self, line: TextLine) -> Styler:
        return Styler(line.message, line.curly, follows_titles=False)

    def _type(self, written: str, candidate: Candidate) -> str:
        return edit_type(written, candidate.form)

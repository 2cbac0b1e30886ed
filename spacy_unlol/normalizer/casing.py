"""Giving a replacement the case and apostrophes of the text around it."""

from ..methods.shared.protocol import Message
from ..text.case import case_at, in_case
from ..text.words import Shape


def uses_curly_apostrophes(text: str) -> bool:
    """Whether the text has curly apostrophes, and no fewer of them than straight ones."""
    return "’" in text and text.count("’") >= text.count("'")


def case_for(message: Message, index: int) -> Shape:
    """LOWER, TITLE or UPPER, for whatever replaces this word."""
    return case_at(message.words, message.keys, index)


def styled(form: str, case: Shape, curly: bool) -> str:
    """A lower-case form as it goes into the text: in `case`, and with curly apostrophes if `curly`."""
    form = in_case(form, case)
    return form.replace("'", "’") if curly else form

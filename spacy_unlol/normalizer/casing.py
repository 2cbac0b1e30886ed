"""Giving a replacement the case and apostrophes of the text around it."""

from collections.abc import Callable
from typing import NamedTuple

from ..methods.shared.protocol import Message
from ..text.case import case_at, in_case, is_in_title
from ..text.parts import cut_at_capitals
from ..text.words import Shape, shape_of


def uses_curly_apostrophes(text: str) -> bool:
    """Whether the text has curly apostrophes, and no fewer of them than straight ones."""
    return "’" in text and text.count("’") >= text.count("'")


class Styler(NamedTuple):
    """Writes forms into one message. With `follows_titles`, a form among words in Title Case is written so too."""

    message: Message
    curly: bool
    follows_titles: bool = True

    def at(self, index: int) -> Callable[[str], str]:
        """What turns a lower-case form into the replacement for the word at `index`."""
        words, keys = self.message.words, self.message.keys
        if words[index].islower() and words[index][0].isalpha() and not self.curly:
            return str
        case = case_at(words, keys, index)
        titled = self.follows_titles and case != Shape.UPPER and is_in_title(words, keys, index)

        glued = cut_at_capitals(words[index]) if shape_of(words[index]) == Shape.MIXED else ""

        def styled(form: str) -> str:
            if glued.lower() == form:
                return glued
            form = (
                " ".join(in_case(word, Shape.TITLE) for word in form.split(" "))
                if titled
                else in_case(form, case)
            )
            return form.replace("'", "’") if self.curly else form

        return styled

"""Tokenizing our own strings with whatever tokenizer a pipeline has."""

import re
from collections.abc import Callable
from typing import NamedTuple

from spacy.tokens import Doc

_PHRASE_AND_GAP = re.compile(r"(\S+(?: \S+)*)( ?)|\s+")


class Piece(NamedTuple):
    """A token outside any Doc."""

    text: str
    spaced: bool  # whether a space follows
    norm: str


def tokenize(tokenizer: Callable[[str], Doc], text: str) -> list[Piece]:
    """The text's tokens. A whitespace tokenizer fails on outer and double spaces, so it never sees them."""
    pieces = []
    for match in _PHRASE_AND_GAP.finditer(text):
        if match[1]:
            pieces += [
                Piece(token.text, bool(token.whitespace_), token.norm_) for token in tokenizer(match[1])
            ]
            pieces[-1] = pieces[-1]._replace(spaced=bool(match[2]))
        else:
            pieces.append(Piece(match[0], False, match[0]))
    return pieces

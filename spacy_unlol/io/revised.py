"""The edits that turn a message into a version of it that a person has revised."""

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from ..text.words import fold
from .edited import Edit

_TOKENS = re.compile(r"\w+(?:['’]\w+)*|\S").finditer


class _Piece(NamedTuple):
    """A token of the message, or an edit of it, with the tokens that the normalizer made of that."""

    start: int
    end: int
    tokens: list[str]


def edits_towards(text: str, revised: str, earlier: Sequence[Edit] = ()) -> tuple[Edit, ...]:
    """The `earlier` edits made the version that was revised. They keep `u gonna` two edits, where a diff sees one."""
    pieces, tokens = [*_pieces(text, earlier)], [*_TOKENS(revised)]
    owners = [number for number, piece in enumerate(pieces) for _ in piece.tokens]
    old, new = [token for piece in pieces for token in piece.tokens], [fold(token[0]) for token in tokens]
    links: list[list[int]] = []  # ranges of old and of new tokens, neither of them empty
    for _, i, i_end, j, j_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        in_step = [[i + n, i + n + 1, j + n, j + n + 1] for n in range(i_end - i)]
        for link in in_step if i_end - i == j_end - j else [[i, i_end, j, j_end]]:
            if links and (
                _is_one_sided(link) or _is_one_sided(links[-1]) or owners[link[0]] == owners[link[0] - 1]
            ):
                links[-1][1], links[-1][3] = link[1], link[3]
            else:
                links.append(link)
    edits = []
    for i, i_end, j, j_end in (link for link in links if not _is_one_sided(link)):
        start, end = pieces[owners[i]].start, pieces[owners[i_end - 1]].end
        form = label_form(revised[tokens[j].start() : tokens[j_end - 1].end()])
        if form != label_form(text[start:end]):
            edits.append(Edit(start, end, form))
    return tuple(edits)


def label_form(text: str) -> str:
    """Text as labels have it: in lower case, with single spaces."""
    return " ".join(fold(text).split())


def _is_one_sided(link: list[int]) -> bool:
    """A word that was only added or only dropped joins its neighbour's edit, since an edit has two sides."""
    return link[0] == link[1] or link[2] == link[3]


def _pieces(text: str, edits: Sequence[Edit]) -> Iterator[_Piece]:
    position = 0
    for start, end, form, *_ in [*edits, Edit(len(text), len(text), "")]:
        yield from (_Piece(*token.span(), [fold(token[0])]) for token in _TOKENS(text, position, start))
        yield _Piece(start, end, [fold(token[0]) for token in _TOKENS(form)])
        position = end

"""How the characters and tokens of an original Doc and its rewritten one correspond."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from spacy.tokens import Doc, Span


class Link(NamedTuple):
    """Characters of one text, and those of the other that stand for them. Retokenizing leaves it valid."""

    start: int
    end: int
    other_start: int
    other_end: int
    verbatim: bool  # whether the two stretches are the same text

    def reversed(self) -> "Link":
        """The same link, seen from the other text."""
        return Link(self.other_start, self.other_end, self.start, self.end, self.verbatim)


class Group(NamedTuple):
    """Tokens of the source, and the tokens of the target that stand for them."""

    source: range
    target: range


def other_start(links: Sequence[Link], start: int) -> int:
    """Where a stretch that starts here starts in the other text."""
    link = links[max(bisect_right(links, start, key=lambda link: link.start) - 1, 0)]
    return link.other_start + (start - link.start if link.verbatim and start < link.end else 0)


def other_end(links: Sequence[Link], end: int) -> int:
    """Where a stretch that ends here ends in the other text."""
    link = links[max(bisect_left(links, end, key=lambda link: link.start) - 1, 0)]
    return link.other_end - (link.end - end if link.verbatim and end < link.end else 0)


class Alignment:
    """The smallest groups of tokens that match, however either Doc is tokenized by now."""

    def __init__(self, source: Doc, target: Doc, links: Sequence[Link]) -> None:
        self.source, self.target, self.links = source, target, links
        self._starts = [token.idx for token in source]
        at = {token.idx: token.i for token in target}
        cuts = [(0, 0)]
        link_starts = {link.start for link in links}
        for i, start in enumerate(self._starts):
            j = at.get(other_start(links, start), 0)
            if j > cuts[-1][1] and (start in link_starts or _inside_verbatim(links, start)):
                cuts.append((i, j))
        cuts.append((len(source), len(target)))
        self.groups = [Group(range(a, b), range(c, d)) for (a, c), (b, d) in pairwise(cuts)]
        # For each source token, its target tokens; for each target token, the source token that speaks for it.
        self.positions = [group.target for group in self.groups for _ in group.source]
        self.speakers = [
            speaker
            for group in self.groups
            for speaker in [_speaker(source, group.source)] * len(group.target)
        ]

    def moved(self, span: Span) -> Span:
        """A span of the source as one of the target, grown to whole groups."""
        # After retokenizing, only the characters of a span in a span group are still right.
        first = bisect_right(self._starts, span.start_char) - 1
        last = bisect_left(self._starts, span.end_char) - 1
        if span.end_char > span.start_char:
            start, end = self.positions[first].start, self.positions[last].stop
        else:
            start = end = self.positions[first].start if span.start < len(self.source) else len(self.target)
        return Span(self.target, start, end, span.label_, kb_id=span.kb_id_, span_id=span.id_)


def _inside_verbatim(links: Sequence[Link], position: int) -> bool:
    link = links[bisect_right(links, position, key=lambda link: link.start) - 1]
    return link.verbatim and position < link.end


def _speaker(doc: Doc, tokens: range) -> int:
    """The token nearest the root. Its head is then in a group nearer still, so no cycle can form."""
    if len(tokens) == 1:
        return tokens[0]
    return min(tokens, key=lambda i: (sum(1 for _ in doc[i].ancestors), doc[i].is_punct))

"""Markdown, whose blocks of code span lines."""

from collections.abc import Iterable, Iterator

from .lines import Line
from .source import Record

_FRONT_MATTER_ENDS = {"---": ("---", "..."), "+++": ("+++",)}


def markdown_records(lines: Iterable[Line]) -> Iterator[Record]:
    """A record for each line. Code, HTML blocks, link definitions and front matter are verbatim."""
    from markdown_it import MarkdownIt

    lines = list(lines)
    texts = [line.text.removesuffix("\n") for line in lines]
    start = _front_matter_height(texts)
    tokens = MarkdownIt("commonmark").disable("inline").parse("\n".join(texts[start:]))
    prose = {start + i for token in tokens if token.type == "inline" and token.map for i in range(*token.map)}
    for i, (line, text) in enumerate(zip(lines, texts)):
        is_prose = i in prose and not line.problem
        yield Record(line.number, [text] if is_prose else (), [text], line.problem, verbatim=not is_prose)


def _front_matter_height(texts: list[str]) -> int:
    if len(texts) < 2 or not texts[1].strip():  # a rule, with a paragraph below it
        return 0
    ends = _FRONT_MATTER_ENDS.get(texts[0].rstrip(), ())
    return next((i for i, text in enumerate(texts[1:], 2) if text.rstrip() in ends), 0)

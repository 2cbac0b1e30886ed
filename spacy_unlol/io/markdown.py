"""Markdown, whose code spans lines, and the fence around data that was copied from it."""

import re
from collections.abc import Iterable, Iterator

from .lines import Line
from .source import Record

_FRONT_MATTER_ENDS = {"---": ("---", "..."), "+++": ("+++",)}
_CODE_SPAN = re.compile(r"(?<![`\\])(`++).+?(?<!`)\1(?!`)", re.S)
_FENCE = re.compile(r"\s*(?:`{3,}|~{3,}) ?\w*\s*").fullmatch


def markdown_records(lines: Iterable[Line]) -> Iterator[Record]:
    """A record for each line. Code, HTML blocks, link definitions and front matter are verbatim."""
    from markdown_it import MarkdownIt

    lines = list(lines)
    texts = [line.text.removesuffix("\n") for line in lines]
    start = _front_matter_height(texts)
    tokens = MarkdownIt("commonmark").disable("inline").parse("\n".join(texts[start:]))
    prose = {
        start + token.map[0] + i
        for token in tokens
        if token.type == "inline" and token.map
        for i in set(range(token.map[1] - token.map[0])) - _lines_of_wrapped_code(token.content)
    }
    for i, (line, text) in enumerate(zip(lines, texts)):
        is_prose = i in prose and not line.problem
        yield Record(line.number, [text] if is_prose else (), [text], line.problem, verbatim=not is_prose)


def _lines_of_wrapped_code(paragraph: str) -> set[int]:
    """The lines with a `code span` that goes on in another. Read alone, they would not show what is code."""
    lines, number, position = set[int](), 0, 0
    for span in _CODE_SPAN.finditer(paragraph):
        number, position = number + paragraph.count("\n", position, span.start()), span.start()
        if breaks := span[0].count("\n"):
            lines.update(range(number, number + breaks + 1))
    return lines


def without_fence(lines: Iterable[Line]) -> Iterator[Line]:
    """A file's lines without a code fence around them all, as a table copied from a chat or a README has."""
    lines = iter(lines)
    for line in lines:
        if _FENCE(line.text):
            break
        yield line
        if line.text.strip():
            yield from lines
    held: list[Line] = []  # a fence that may be the last line, and the blank lines after it
    for line in lines:
        if line.text.strip():
            yield from held
            held.clear()
        if held or _FENCE(line.text):
            held.append(line)
        else:
            yield line


def _front_matter_height(texts: list[str]) -> int:
    if len(texts) < 2 or not texts[1].strip():  # a rule, with a paragraph below it
        return 0
    ends = _FRONT_MATTER_ENDS.get(texts[0].rstrip(), ())
    return next((i for i, text in enumerate(texts[1:], 2) if text.rstrip() in ends), 0)

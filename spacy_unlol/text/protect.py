"""Stretches of a text that are not prose. They are found before anything else, and no method changes them."""

import re
from collections.abc import Iterator

from ..en import patterns

MAX_MESSAGE_LENGTH = 10_000  # a longer line is cut at spaces, to bound memory

_NAME = r"[a-z_][\w:.-]{0,40}"
_QUOTED = r"\"[^\"]{0,1000}\"|'[^']{0,1000}'"
_ATTRIBUTE = rf"{_NAME}(?:=(?:{_QUOTED}|[^\s<>\"']{{1,200}}+))?+"
_BLOCK = re.compile(
    r"^[ \t>]*(?P<fence>```+|~~~+)[\w+#. -]*\r?$.*?(?:(?P=fence)|\Z)"
    r"|```(?:(?!```).){1,10000}```"
    r"|<(?P<tag>code|pre|script|style)\b[^<>]{0,200}>(?:(?!<(?P=tag)).){0,10000}?</(?P=tag)>"
    r"|\[code\b[^\]\[]{0,40}\](?:(?!\[code).){0,10000}?\[/code\]"
    rf"|<{_NAME}(?=[^<>]{{0,1000}}=)(?=[^<>]{{0,1000}}\n)(?:\s+{_ATTRIBUTE}){{1,50}}+\s*/?>",  # a tag of several lines
    re.I | re.M | re.S,
)
_MAY_HAVE_BLOCK = re.compile(r"```|~~~|<[/a-zA-Z]|\[/").search
_LINE = re.compile(rf"[^\n]{{1,{MAX_MESSAGE_LENGTH}}}(?!\S)|\S+")

_TAG_BODY = rf"/?{_NAME}(?:(?: {_NAME}=(?:{_QUOTED})){{1,50}}|\s[^<>=]{{0,80}}=[^<>]{{0,1000}})?\s?/?"
# No two words with only a space between them, which tells `f(u, r)` from `good(i luv it)`.
_ARGUMENT_PIECE = r"\"[^\"]{0,80}\"|'[^']{0,80}'|[^\s()\[\]]|(?<!\w) | (?!\w)"
_ARGUMENTS = rf"(?:{_ARGUMENT_PIECE}|[(\[](?:{_ARGUMENT_PIECE}){{0,60}}+[)\]]){{0,120}}+"
_INLINE = re.compile(
    "|".join(
        [
            rf"(?P<link>(?<![\w.+'-])(?:{patterns.LINK_START})[^\s<>]*)",  # matched so that nothing cuts into it
            r"(?:(?<![a-z])`|`(?![a-z]))`?[^`]{1,200}``?",  # a backtick between letters is an apostrophe
            rf"<{_TAG_BODY}>|&lt;{_TAG_BODY}&gt;",
            r"\[/?[a-z]{1,12}(?:(?: [a-z]{1,12})?=[^\]\[]{0,300})?\]",  # BBCode
            r"\$?\{\{[^{}]{1,80}\}\}|\{%[^{}]{1,120}%\}|\$?\{ ?[\w.:!-]{1,40} ?\}",  # placeholders
            r"(?<![\w%])%(?:\w{1,40}%|\(\w{1,40}\)[a-z]|[a-z](?!\w))",
            r"\"[\w -]{1,40}\" ?:(?= ?(?:[\"\[{\d-]|true|false|null))|(?<=[{,]) ?(?:\"\w{1,40}\"|'\w{1,40}') ?:",
            r"(?<=\{) ?\w{1,40}:",  # keys of JSON and the like
            rf"(?<![\w@#/.'’-])[a-z_][\w.]{{0,60}}(?:\({_ARGUMENTS}\)|\[(?!/){_ARGUMENTS}\])+",  # calls and subscripts
            r"(?<![^\s(\[])(?:--[a-z][\w-]*(?:=\S*)?|-[a-z]{1,2}(?![\w'’]))|(?<=\S )-[a-z]+(?![\w'’])",  # flags
            r"(?<![\w'’´`/&.@#:;-])[a-z](?: {1,3}[a-z]){3,}(?![\w'’´`/&-])",  # spaced-out letters
        ]
    ),
    re.I,
)
# Two patterns are searched for faster than their union.
_MAY_HAVE_CODE = re.compile(r"[`<\[{%]|&lt;|\((?<=\w\()|-(?<!\w-)[a-zA-Z]|\" ?:").search
_MAY_HAVE_LETTERS = re.compile(r" \w +\w +\w\b").search


def prose_lines(text: str) -> Iterator[tuple[int, str]]:
    """(offset, line) for each line of a text, without its blocks of code."""
    start = 0
    for block in _BLOCK.finditer(text) if _MAY_HAVE_BLOCK(text) else ():
        yield from ((line.start(), line[0]) for line in _LINE.finditer(text, start, block.start()))
        start = block.end()
    if not start and len(text) <= MAX_MESSAGE_LENGTH and "\n" not in text:
        yield 0, text
    else:
        yield from ((line.start(), line[0]) for line in _LINE.finditer(text, start))


def split_protected(line: str) -> list[str]:
    """The line cut into prose and protected stretches by turns. It starts and ends with prose, which may be empty."""
    if not _MAY_HAVE_CODE(line) and not _MAY_HAVE_LETTERS(line):
        return [line]
    parts, start = [], 0
    for match in _INLINE.finditer(line):
        if match["link"]:
            continue
        first = match.end() - len(match[0].lstrip())
        parts += [line[start:first], line[first : match.end()]]
        start = match.end()
    return [*parts, line[start:]]

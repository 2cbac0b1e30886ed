"""The `protect` stage: what is not prose is found before anything else, and no method changes it.

These rules find stretches that may hold spaces or marks. A single word that is a link, mention, hashtag, emoticon,
number or code is protected by its class, from `WORD_RULES`.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..en import patterns, tables
from .exports import without_clutter

MAX_MESSAGE_LENGTH = 10_000  # a longer line is cut at spaces, to bound memory


class ProtectionRule(NamedTuple):
    """What `pattern` matches, in any case, is left alone. It finds something in `example`."""

    name: str
    example: str
    pattern: str


_NAME = r"[a-z_][\w:.-]{0,40}"
_QUOTED = r"\"[^\"]{0,1000}\"|'[^']{0,1000}'"
_ATTRIBUTE = rf"{_NAME}(?>(?:=(?:{_QUOTED}|[^\s<>\"']{{1,200}}+))?)"
_TAG_BODY = rf"/?{_NAME}(?:(?: {_NAME}=(?:{_QUOTED})){{1,50}}|\s[^<>=]{{0,80}}=[^<>]{{0,1000}})?\s?/?"
# No two words with only a space between them, which tells `f(u, r)` from `good(i luv it)`.
_ARGUMENT_PIECE = r"\"[^\"]{0,80}\"|'[^']{0,80}'|[^\s()\[\]]|(?<!\w) | (?!\w)"
_ARGUMENTS = rf"(?>(?:{_ARGUMENT_PIECE}|[(\[](?>(?:{_ARGUMENT_PIECE}){{0,60}})[)\]]){{0,120}})"

# These may span lines. They are cut out of a text before it is split into messages.
BLOCK_RULES = (
    ProtectionRule(
        "fenced code", "~~~sh\nls u\n~~~", r"^[ \t>]*(?P<fence>```+|~~~+)[\w+#. -]*\r?$.*?(?:(?P=fence)|\Z)"
    ),
    ProtectionRule("code in three backticks", "```ls u```", r"```(?:(?!```).){1,10000}```"),
    ProtectionRule(
        "code element",
        "<pre>luv u</pre>",
        r"<(?P<tag>code|pre|script|style)\b[^<>]{0,200}>(?:(?!<(?P=tag)).){0,10000}?</(?P=tag)>",
    ),
    ProtectionRule(
        "BBCode code", "[code]luv u[/code]", r"\[code\b[^\]\[]{0,40}\](?:(?!\[code).){0,10000}?\[/code\]"
    ),
    ProtectionRule(
        "tag of several lines",
        '<a href="u"\n title="ur">',
        rf"<{_NAME}(?=[^<>]{{0,1000}}=)(?=[^<>]{{0,1000}}\n)(?>(?:\s+{_ATTRIBUTE}){{1,50}})\s*/?>",
    ),
)
# Each of these becomes one word of its message. Where two match at one place, the first wins.
INLINE_RULES = (
    # It is matched only so that no other rule cuts into it: WORD_RULES protect it.
    ProtectionRule(
        "link", "https://example.com/f(u)", rf"(?P<link>(?<![\w.+'-])(?:{patterns.LINK_START})[^\s<>]*)"
    ),
    # A backtick between letters is an apostrophe.
    ProtectionRule("inline code", "`luv u`", r"(?:(?<![a-z])`|`(?![a-z]))`?[^`]{1,200}``?"),
    ProtectionRule("HTML tag", '<a title="luv u">', rf"<{_TAG_BODY}>|&lt;{_TAG_BODY}&gt;"),
    ProtectionRule("BBCode tag", "[quote=ppl]", r"\[/?[a-z]{1,12}(?:(?: [a-z]{1,12})?=[^\]\[]{0,300})?\]"),
    ProtectionRule(
        "placeholder in braces",
        "{{ ppl }}",
        r"\$?\{\{[^{}]{1,80}\}\}|\{%[^{}]{1,120}%\}|\$?\{ ?[\w.:!-]{1,40} ?\}",
    ),
    ProtectionRule(
        "placeholder with a percent sign", "%(u)s", r"(?<![\w%])%(?:\w{1,40}%|\(\w{1,40}\)[a-z]|[a-z](?!\w))"
    ),
    ProtectionRule(
        "quoted key",
        '{"ppl": 1}',
        r"\"[\w -]{1,40}\" ?:(?= ?(?:[\"\[{\d-]|true|false|null))|(?<=[{,]) ?(?:\"\w{1,40}\"|'\w{1,40}') ?:",
    ),
    ProtectionRule("bare key", "{ppl: 1}", r"(?<=\{) ?\w{1,40}:"),
    ProtectionRule(
        "call or subscript",
        "max(u, r)",
        rf"(?<![\w@#/.'’-])[a-z_][\w.]{{0,60}}(?:\({_ARGUMENTS}\)|\[(?!/){_ARGUMENTS}\])+",
    ),
    ProtectionRule(
        "flag",
        "--ppl=u",
        r"(?<![^\s(\[])(?:--[a-z][\w-]*(?:=\S*)?|-[a-z]{1,2}(?![\w'’]))|(?<=\S )-[a-z]+(?![\w'’])",
    ),
    ProtectionRule(
        "spaced-out letters",
        "h u r t",
        r"(?<![\w'’´`/&.@#:;-])(?P<letters>[a-z](?: {1,3}[a-z]){2,})(?![\w'’´`/&-])",
    ),
)
# A word that one of these matches as a whole gets the rule's name as its class, and no method changes it.
WORD_RULES = (
    ProtectionRule("<url>", "www.example.com/u", patterns.URL_PATTERN),
    ProtectionRule("<user>", "@ppl", patterns.MENTION_PATTERN),
    ProtectionRule("<topic>", "#luv", patterns.TOPIC_PATTERN),
    ProtectionRule("<emo>", ":-D", patterns.EMOTICON_PATTERN),
    ProtectionRule("<punct>", "&gt;", patterns.ENTITY_PATTERN),
    ProtectionRule("<other>", "~/pics/u", patterns.PATH_PATTERN),
    ProtectionRule("<num>", "$4", patterns.NUMBER_PATTERN),
)


def _union(rules: Sequence[ProtectionRule], flags: int) -> re.Pattern[str]:
    return re.compile("|".join(rule.pattern for rule in rules), flags)


_BLOCK, _INLINE = _union(BLOCK_RULES, re.I | re.M | re.S), _union(INLINE_RULES, re.I)
_LINE = re.compile(rf"[^\n]{{1,{MAX_MESSAGE_LENGTH}}}(?!\S)|\S+")
# Quick looks that pass most texts by: whatever a rule matches, one of these must find.
_MAY_HAVE_BLOCK = re.compile(r"```|~~~|<[/a-zA-Z]|\[/").search
# Two patterns are searched for faster than their union.
_MAY_HAVE_CODE = re.compile(r"[`<\[{%]|&lt;|\((?<=\w\()|-(?<!\w-)[a-zA-Z]|\" ?:").search
_MAY_HAVE_LETTERS = re.compile(r" \w +\w\b").search


def prose_lines(text: str) -> Iterator[tuple[int, str]]:
    """(offset, line) for each line of a text, without its blocks of code. See also `without_clutter`."""
    start = 0
    for block in _BLOCK.finditer(text) if _MAY_HAVE_BLOCK(text) else ():
        yield from (
            (line.start(), without_clutter(line[0])) for line in _LINE.finditer(text, start, block.start())
        )
        start = block.end()
    if not start and len(text) <= MAX_MESSAGE_LENGTH and "\n" not in text:
        yield 0, without_clutter(text)
    else:
        yield from ((line.start(), without_clutter(line[0])) for line in _LINE.finditer(text, start))


def split_protected(line: str) -> list[str]:
    """The line cut into prose and protected stretches by turns. It starts and ends with prose, which may be empty."""
    if not _MAY_HAVE_CODE(line) and not _MAY_HAVE_LETTERS(line):
        return [line]
    parts, start = [], 0
    for match in _INLINE.finditer(line):
        if match["link"] or (match["letters"] and _are_words(match["letters"])):
            continue
        first = match.end() - len(match[0].lstrip())
        parts += [line[start:first], line[first : match.end()]]
        start = match.end()
    return [*parts, line[start:]]


def _are_words(spaced: str) -> bool:
    """Whether single letters are shorthand (`y r u a`), and spell no word or sound (`b u r n`, `b o o o`)."""
    letters = "".join(spaced.lower().split())
    if len(letters) == 3:  # so few often meet by chance
        return letters not in tables.short_words()
    if not set(letters) <= patterns.LETTERS_THAT_ARE_WORDS or any(map(str.__eq__, letters, letters[1:])):
        return False
    return "u" in letters and letters not in tables.short_words()

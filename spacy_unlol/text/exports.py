"""Reading text as exports leave it: with escapes, entities and invisible marks against its words."""

import re

from ..en import tables

_INVISIBLE = "\u00ad\u200b\u200c\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
_SPACE = r"&(?:amp;)?(?:nbsp|ensp|emsp|thinsp|#160|#xa0|#x200b|#8203);"
# A small letter after `\t` or `\r` is more often LaTeX, or a slash the wrong way round. So are a few after `\n`.
_ESCAPE = r"\\{1,2}(?:n(?!eq\b|abla|ew(?:line|page|command)|otin\b|oindent)|[rt](?![a-z]))"
_CLUTTER = re.compile(
    r"(?P<inside_word>(?<=[A-Za-z])â€™(?=[A-Za-z])|(?<=[A-Za-z]-)(?:\\r)?\\n(?=[a-z]))"
    r"|(?P<hyphen>(?<=[A-Za-z])[\u00ad\u2010=](?=\r?$))"  # e-mail breaks a word with `=`
    rf"|(?P<escapes>(?:{_ESCAPE})+)"
    rf"|(?P<space>{_SPACE}|(?<![^\W\d_])[{_INVISIBLE}]+|[{_INVISIBLE}]+(?![^\W\d_]|[{_INVISIBLE}]))"
    r"|(?P<mark>â€[œ\x9d˜™“”¦¢]?)"  # a quote, dash or ellipsis in UTF-8, read as Windows-1252
)
_MAY_HAVE_CLUTTER = re.compile(rf"[\\&€=\u2010{_INVISIBLE}]").search
# A drive, a share, a relative path, or a backslash that escapes nothing.
_is_path = re.compile(r"""(?<![A-Za-z])[A-Za-z]:\\|^\\\\[^n]|^\.{1,2}\\[a-z]+\\|\\[^nrtux'"\\]""").search
_LETTERS_AHEAD = re.compile("[a-z]*")
_REST_OF_CHUNK = re.compile(r"\S{0,200}")


def without_clutter(line: str) -> str:
    """The line, as long as it was, with plain marks and spaces in the place of what would hide or damage a word."""
    return _CLUTTER.sub(_plain, line) if _MAY_HAVE_CLUTTER(line) else line


def _plain(match: re.Match[str]) -> str:
    size = len(match[0])
    if match["space"]:
        return " " * size
    if match["hyphen"]:
        return "-"
    if match["inside_word"]:
        return "_" * size  # the word then passes for code, and stays
    if match["mark"]:
        return '"' * size
    if not _breaks_line(match):
        return match[0]
    before = match.string[match.start() - 1 : match.start()]
    return ("." * before.isalnum()).ljust(size)


def _breaks_line(match: re.Match[str]) -> bool:
    """Whether these escapes stand for white space, which those of `C:\\new` and `yes\\no` do not."""
    line, start, end = match.string, *match.span()
    head, tail, word = (
        line[max(start - 200, 0) : start],
        *(p.match(line, end) for p in (_REST_OF_CHUNK, _LETTERS_AHEAD)),
    )
    assert tail and word
    if _is_path(head.rpartition(" ")[2] + match[0] + tail[0]):
        return False
    short = tables.short_words()
    return not (match[0] == "\\n" and head[-1:].isalpha() and "n" + word[0] in short and word[0] not in short)

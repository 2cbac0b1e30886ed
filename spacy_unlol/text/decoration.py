"""Decorated Unicode letters, such as 𝐛𝐨𝐥𝐝, ｗｉｄｅ and ⓒⓘⓡⓒⓛⓔⓓ ones."""

import re
import unicodedata
from functools import cache

_LETTERLIKE = "ℂℊℋℌℍℎℐℑℒℕℙℚℛℜℝℤℨℬℭℯℰℱℳℴ"  # they fill the holes of the mathematical alphabets
_SMALL_CAPITALS = "ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡʏᴢ"
_RANGES = ("Ⓐⓩ", "ＡＺ", "ａｚ", "\U0001d400\U0001d6a3", "🄰🅉", "🅐🅩", "🅰🆉")
_LETTER = (
    f"[{_LETTERLIKE}{_SMALL_CAPITALS}{''.join(map('-'.join, _RANGES))}](?!\ufe0f)"  # with that, an emoji
)
_DIGITS = "\U0001d7ce\U0001d7ff"
_OFTEN_IN_FORMULAS = f"[𝐴-𝒛{_LETTERLIKE}{_SMALL_CAPITALS}🅰-🆉]"
# Formulas have one or two letters in a row, in italics. A word has more, or is in another style.
_DECORATED_WORD = re.compile(rf"(?:{_LETTER}){{3}}|(?:(?!{_OFTEN_IN_FORMULAS}){_LETTER}){{2}}").search
_HAS_LETTER = re.compile(_LETTER).search  # several times as fast, and most lines have none
_RUN = re.compile(rf"(?:{_LETTER}|[{'-'.join(_DIGITS)}])+")
_is_symbol = re.compile(f"[{_LETTERLIKE}🅰🅱🅾🅿]").fullmatch


@cache
def _plain_letters() -> dict[int, str]:
    table = {ord(letter): unicodedata.name(letter)[-1].lower() for letter in _SMALL_CAPITALS}
    spans = (range(ord(ends[0]), ord(ends[1]) + 1) for ends in (*_RANGES, _DIGITS))
    for code in (*map(ord, _LETTERLIKE), *(code for span in spans for code in span)):
        plain = unicodedata.normalize("NFKC", chr(code))
        if name := unicodedata.name(chr(code), ""):
            table[code] = plain if plain.isascii() else name[-1]
    return table


def undecorated(line: str) -> str:
    """The line in plain letters, character for character, if it has a decorated word. Otherwise the line itself."""
    is_plain = line.isascii() or not _HAS_LETTER(line) or not _DECORATED_WORD(line)
    return line if is_plain else _RUN.sub(_plain_run, line)


def _plain_run(run: re.Match[str]) -> str:
    return run[0] if _is_symbol(run[0]) else run[0].translate(_plain_letters())

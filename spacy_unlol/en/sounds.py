"""Letter-to-sound rules, and the consonant changes of Xu, Xia and Lee (2015), in ARPAbet."""

import re

Phones = tuple[str, ...]

# The first rule that matches at a position wins.
_RULES = (
    ("tion", "SH AH N"), ("ight", "AY T"), ("ough", "OW"), ("tch", "CH"), ("dge", "JH"), ("sch", "S K"),
    ("^kn", "N"), ("^wr", "R"), ("^y(?=[aeiou])", "Y"), ("mb$", "M"), ("ng", "NG"), ("n(?=[kx])", "NG"),
    ("th", "TH"), ("dh", "DH"), ("sh", "SH"), ("ch", "CH"), ("ph", "F"), ("wh", "W"), ("^gh", "G"), ("gh", ""),
    ("ck|cc|kk", "K"), ("qu", "K W"), ("c(?=[eiy])|^c$", "S"), ("[cqk]", "K"), ("x", "K S"), ("j", "JH"),
    ("ee|ea|ie", "IY"), ("oo|ew|ue", "UW"), ("ou|ow", "AW"), ("oa|oe", "OW"), ("oi|oy", "OY"),
    ("ai|ay|ei|ey", "EY"), ("au|aw", "AO"), ("(?<=[aeiou])h(?![aeiouy])", ""), ("h", "HH"),
    ("a(?=[^aeiou]e$)", "EY"), ("[iy](?=[^aeiou]e$)", "AY"), ("o(?=[^aeiou]e$)|o$", "OW"),
    ("u(?=[^aeiou]e$)|u$", "UW"), ("(?<=[aeiouy][^aeiou])e$", ""), ("[eiy]$", "IY"), ("a$", "AH"),
    ("a", "AE"), ("e", "EH"), ("[iy]", "IH"), ("o", "AA"), ("u", "AH"),
    *((f"{letter}+", letter.upper()) for letter in "bdfglmnprstvwz"),
)  # fmt: skip
_PATTERN = re.compile("|".join(f"({pattern})" for pattern, _ in _RULES))

# (written, standard) pairs of consonants. "" is a dropped one.
ENDING_RULES = (
    ("N", "NG"), ("G", "NG"), ("Z", "S"), ("S", "Z"), ("M", "N"), ("N", "M"), ("T", "D"), ("D", "T"),
    ("", "T"), ("", "R"),
)  # fmt: skip
OPENING_RULES = (("D", "TH"), ("TH", "D"))


def letter_to_sound(letters: str) -> Phones:
    """The phones that the rules give for lower-case letters."""
    return tuple(
        p for match in _PATTERN.finditer(letters) for p in _RULES[(match.lastindex or 0) - 1][1].split()
    )


def is_vowel(phone: str) -> bool:
    """Whether an ARPAbet phone is a vowel."""
    return phone[0] in "AEIOU"


def consonants(phones: Phones) -> Phones:
    """Spelling does not tell the two `th` sounds apart, and `ER` holds an `R`."""
    return tuple({"DH": "TH", "ER": "R"}.get(p, p) for p in phones if p == "ER" or not is_vowel(p))


def standard_consonants(written: Phones) -> set[Phones]:
    """The consonants that a standard syllable may have, given those of a written one."""
    endings = {written}
    for ours, theirs in ENDING_RULES:
        if not ours or written[-1:] == (ours,):
            endings.add((*(written[:-1] if ours else written), theirs))
    openings = {(theirs, *e[1:]) for e in endings for ours, theirs in OPENING_RULES if e[:1] == (ours,)}
    return endings | openings

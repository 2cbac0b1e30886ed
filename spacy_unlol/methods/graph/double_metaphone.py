"""Double Metaphone (Philips 2000) as a table of rules.

Saved graph models were tuned on exactly these keys, so the rules must not change.
"""

import re
from functools import cache

MAX_KEY_LENGTH = 32

# (letters consumed, first key, second key). At each place the first rule that matches applies.
# {V} is a vowel. Any other {name} is a condition on the whole word, from _ORIGINS.
_METAPHONE_RULES = (
    (r"^[GKP](?=N)|^W(?=R)|^P(?=S)", "", ""),
    (r"^{V}", "A", "A"),
    (r"{V}", "", ""),
    (r"BB?", "P", "P"),
    (r"(?<=[^AEIOUY]A)CH(?![IE])|(?<=[BM]A)CH(?=ER)|CH(?=IA)", "K", "K"),
    (r"^CA(?=ESAR)", "S", "S"),
    (r"(?<=.)CH(?=AE)", "K", "X"),
    (r"^CH(?=ARAC|ARIS|OR(?!E)|YM|EM)|{germanic}CH", "K", "K"),
    (r"(?<=OR)CH(?=ES|ID)|(?<=AR)CH(?=IT)|CH(?=[TS])|(?<![^AOUE])CH(?=[LRNMBHFVW ]|$)", "K", "K"),
    (r"^CH", "X", "X"),
    (r"{mc}CH", "K", "K"),
    (r"CH", "X", "K"),
    (r"(?<!WI)CZ", "S", "X"),
    (r"CCIA", "X", "X"),
    (r"(?<=^A)CC(?:[IE]|H(?!U))|(?<=U)CCE(?=[ES])", "KS", "KS"),
    (r"(?<!^M)CC(?:[IE]|H(?!U))", "X", "X"),
    (r"(?<!^M)CC|C[KGQ]", "K", "K"),
    (r"CI(?=[OEA])", "S", "X"),
    (r"C[IEY]", "S", "S"),
    (r"C(?: [CQG]|C(?![EI]))?", "K", "K"),
    (r"DG[IEY]", "J", "J"),
    (r"DG", "TK", "TK"),
    (r"D[TD]?", "T", "T"),
    (r"FF?|VV?|PH", "F", "F"),
    (r"^GH(?=I)", "J", "J"),
    (r"(?<!{V})GH", "K", "K"),
    (r"(?:(?<=[BHD].)|(?<=[BHD]..)|(?<=[BH]...)|(?<=I))GH", "", ""),
    (r"(?<=[CGLRT].U)GH", "F", "F"),
    (r"GH", "K", "K"),
    (r"{other}(?<=^{V})GN", "KN", "N"),
    (r"{other}GN(?!EY)", "N", "KN"),
    (r"GN", "KN", "KN"),
    (r"{other}GL(?=I)", "KL", "L"),
    (r"^G(?:Y|E(?=[SPBLYIR])|I(?=[BLNE]))", "K", "J"),
    (r"{no_anger}(?<![EI])(?:GE(?=R)|(?<![RO])GY)", "K", "J"),
    (r"{germanic}(?:G[EIY]|(?<=[AO])GG(?=I))|GE(?=T)", "K", "K"),
    (r"GI(?=ER(?: |$))", "J", "J"),
    (r"G[EIY]|(?<=[AO])GG(?=I)", "J", "K"),
    (r"GG?|KK?|QQ?", "K", "K"),
    (r"(?<![^AEIOUY])H{V}", "H", "H"),
    (r"^J(?=OSE(?: |$))|{san}J", "H", "H"),
    (r"J(?=OSE)|{other}(?<={V})J(?=[AO])", "J", "H"),
    (r"^JJ?", "J", "A"),
    (r"J$", "J", ""),
    (r"(?<![SKL])J(?![LTKSNMBZ])J?", "J", "J"),
    (r"JJ?", "", ""),
    (r"(?<=I)LL(?=[OA]$)|(?<=A)LL(?=E$|E.*[AO]S?$)", "L", ""),
    (r"LL?", "L", "L"),
    (r"(?<=U)MB(?=$|ER)|MM?", "M", "M"),
    (r"NN?", "N", "N"),
    (r"P[PB]?", "P", "P"),
    (r"{other}(?<=IE)(?<!M[EA]IE)R$", "", "R"),
    (r"RR?|WR", "R", "R"),
    (r"(?<=[IY])S(?=L)", "", ""),
    (r"^S(?=UGAR)", "X", "S"),
    (r"SH(?=EIM|OEK|OL[MZ])|{slavic}SI[OA]|SC[IEY]", "S", "S"),
    (r"SH", "X", "X"),
    (r"SI[OA]|^S(?=[MNLW])|SZ", "S", "X"),
    (r"SCH(?=E[RN])", "X", "SK"),
    (r"SCH(?=OO|UY|E[DM])", "SK", "SK"),
    (r"^SCH(?!{V}|W)", "X", "S"),
    (r"SCH|TIO(?=N)|TIA|TCH", "X", "X"),
    (r"SC.?", "SK", "SK"),
    (r"(?<=[AO]I)S$", "", "S"),
    (r"SS?", "S", "S"),
    (r"TH(?=[OA]M)|{germanic}(?:TH|TT(?=H))", "T", "T"),
    (r"TH|TT(?=H)", "0", "T"),
    (r"T[TD]?", "T", "T"),
    (r"^WI[CT]Z", "ATS", "FFX"),
    (r"^W(?={V})", "A", "F"),
    (r"^W(?=H)", "A", "A"),
    (r"(?<={V})W$|(?<=[EO])W(?=SK[IY])|{sch}W", "", "F"),
    (r"WI[CT]Z", "TS", "FX"),
    (r"^X", "S", "S"),
    (r"(?<=[AO]U)X$", "", ""),
    (r"X[CX]?", "KS", "KS"),
    (r"ZH", "J", "J"),
    (r"ZZ(?=[OIA])|{slavic}(?<=[^T])ZZ?", "S", "TS"),
    (r"ZZ?", "S", "S"),
)
# What the word as a whole must look like, for the rules that name it.
_ORIGINS = {
    "slavic": re.compile(r".*(?:[WK]|CZ)"),
    "other": re.compile(r"(?!.*(?:[WK]|CZ))"),
    "germanic": re.compile(r"V[AO]N(?: |$)|SCH"),
    "sch": re.compile(r"SCH"),
    "mc": re.compile(r"MC"),
    "san": re.compile(r"SAN(?: |$)"),
    "no_anger": re.compile(r"(?![DRM]ANGER)"),
}


def double_metaphone(word: str) -> tuple[str, str]:
    """The keys of a word's likeliest pronunciation and of its other one. They are often the same."""
    letters = word.encode().upper().decode("latin-1")  # each byte of another script is a silent letter
    rules = _rules_for(tuple([origin.match(letters) is not None for origin in _ORIGINS.values()]))
    applied = [_METAPHONE_RULES[match.lastindex - 1] for match in rules.finditer(letters) if match.lastindex]
    first, second = ("".join([rule[side] for rule in applied]) for side in (1, 2))
    return first[:MAX_KEY_LENGTH], second[:MAX_KEY_LENGTH]


@cache
def _rules_for(origins: tuple[bool, ...]) -> re.Pattern[str]:
    """One pattern with a group for each rule."""
    conditions = {name: "" if holds else "(?!)" for name, holds in zip(_ORIGINS, origins)}
    return re.compile(
        "|".join(f"({rule[0].format(V='[AEIOUY]', **conditions)})" for rule in _METAPHONE_RULES)
    )

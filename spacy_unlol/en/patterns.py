"""What English social-media text looks like, as regular expressions and small closed sets."""

import re

LETTER_PATTERN = r"[\w\u0300-\u036f\u00ad\u200b]"  # accents and soft hyphens belong to their word
ODD_APOSTROPHE = r"[´`ʼ′‘]|&(?:amp;)?(?:#0*39|#x27|#8217|apos|rsquo);"  # between two letters
LINK_START = r"[a-z][a-z0-9+]{1,11}://|www\.|mailto:"
URL_PATTERN = (
    rf"(?:{LINK_START})\S*"
    r"|\w[\w.+'-]*@[\w-]+\.\S*\w"
    r"|\w[\w.-]*\.(?:com|org|net|edu|gov|io|co|ly|tv|fm|gl|be|me|uk)[/?#]\S*"
)
MENTION_PATTERN = rf"[@＠]{LETTER_PATTERN}+(?:[.-]\w+)*(?:['’]s\b)?|(?<!\w)/?[ru]/\w{{3}}[\w/-]*"
TOPIC_PATTERN = rf"[#＃]{LETTER_PATTERN}+(?:['’-]\w+)*|\$[a-z]\w*"
ENTITY_PATTERN = r"&#?\w{1,8};"
EMOTICON_PATTERN = (
    r"(?:<|&lt;)/?3+|:[\w+-]{2,}:"
    r"|(?<![:;=])[:;=][-^'o]?(?:[)(\]\[/\\|*$]+|([dposx3cbv])\1*(?!\w))"
    r"|(?<!\w)(?:x+-?[dp]+|[dc]:|[b8]-\)|\\[om]/)(?![\w/\\])"
)
SLASH_FORM = r"(?<![\w/.])(?:(?:w/o|w/out|w/e|w/in|b/c|b/w|b/f|g/f|s/o|j/k)(?![\w/])|w/(?!\w(?!\w)|/))"
PATH_PATTERN = (
    r"(?<![\w/])(?:~|\.\.?)?[/\\]\w[\w.-]*[/\\]\S*|(?<![\w-])--[a-z][\w-]*=\S*"
    r"|(?<!\w)[a-z]:\\+\w\S*|(?<![\w*])\*\.\w+"
)
NUMBER_PATTERN = r"[$£€]\d[\w.,]*\w|[$£€]\d|\d+(?:[.,:/-]\d+)+\w*|\d+[%°\"]"
CLIPPED_START = r"(?<!\w)['’‘](?:em|cause|cuz|cos|coz|bout|till?|n['’]?|s|m|re|ve|ll|d)(?![\w'’])"
CLIPPED_END = r"[a-z]{2,}in['’](?!\w)|ol['’](?!\w)"
_INSIDE_WORD = rf"['’]|{ODD_APOSTROPHE}|&amp;|&(?!#?\w{{1,8}};)|[-./\\=+*$]|\*+|::"
WORD_PATTERN = rf"{LETTER_PATTERN}+(?:(?:{_INSIDE_WORD}){LETTER_PATTERN}+)*"
OPENING_QUOTE = re.compile(r"(?:^|[\s(])(?:‘|'(?!(?:em|cause|cuz|bout|till?|n|s)\b))\w")
SHORT_OPENERS = frozenset(
    ["a", "am", "an", "as", "at", "do", "he", "i", "if", "im", "in", "is",
     "it", "my", "no", "of", "oh", "ok", "on", "so", "to", "u", "ur", "we"]
)  # fmt: skip
LETTERS_THAT_ARE_WORDS = frozenset("abcinoruy")

MEASURE = re.compile(
    r"\d[\d.,:/-]*(?:st|nd|rd|th|'?s|[ap]m?|[kmgt]b?|[cmk]m|[km]g|ml|l|x|d|h|v|w|ft|in|oz|lbs?|[kmg]?hz|mph)?"
    r"(?:/[a-z]{2,})?"  # a rate
)
CODE = re.compile(r"\d\d|\d[a-z]+\d[a-z]*\d")
STANDARD_REPEATS = re.compile(r"[lxv]*iii|www+|xxx+")
LEET_DOUBLE = re.compile(r"(?<=[a-z])(?:00|33)(?=[a-z])")
LAUGHTER = re.compile(r"(?:[abm]?[uw]?a*(?:h+[aeiu]+){2,}h*|(?:j+[ae]+){2,}j?|l+(?:o+l+)+[sz]*|lmf*a+o+)")

VOWELS = "aeiou"
ONE_LETTER_WORDS = frozenset("ai")
ALWAYS_STANDARD = frozenset({"rt"})
FIRST_PERSON = frozenset({"im", "ive", "ill", "id", "ima", "imma"})  # capitalized anywhere in a sentence
HONORIFICS = frozenset({"mr", "mrs", "ms", "dr", "prof"})
CLITICS = frozenset({"'s", "'m", "'re", "'ve", "'ll", "'d", "n't"})
PLAIN_POSSESSIVES, MISTAKABLE_POSSESSIVES = ("my", "his", "our"), ("its", "its", "your", "their")
ENDINGS_AFTER_APOSTROPHE = ("s", "t", "m", "d", "re", "ve", "ll")
AUXILIARIES = frozenset(
    ["am", "are", "can", "could", "did", "do", "does", "had", "has", "have", "is",
     "may", "might", "must", "need", "shall", "should", "was", "were", "will", "would"]
)  # fmt: skip
NEGATIONS = frozenset(["neither", "never", "no", "nobody", "none", "nor", "not", "nothing", "nowhere", "n't"])
NEGATING_PREFIXES = ("un", "non", "dis", "in", "im", "ir", "il")
_PRONOUNS = frozenset(["i", "you", "we", "they", "he", "she", "it", "that", "there", "who"])
# What each ending may be contracted with.
CONTRACTIONS = {
    "t": {verb + "n" for verb in AUXILIARIES - {"am", "can", "shall", "will"}}
    | {"can", "won", "shan", "ain"},
    "s": _PRONOUNS - {"i", "you", "we", "they"} | {"what", "here", "where", "how", "let"},
    "m": {"i"},
    "d": _PRONOUNS,
    "re": {"you", "we", "they"},
    "ve": {"i", "you", "we", "they", "could", "should", "would"},
    "ll": _PRONOUNS,
}
INFLECTIONS = frozenset({"", "s", "es", "d", "ed", "e", "ing"})
PREFIXES = ("un", "re", "de", "non", "pre", "sub", "over", "under", "anti", "mis", "multi", "semi", "inter")
# A derived word's ending, and its stem's.
DERIVING_SUFFIXES = (
    ("s", ""), ("'s", ""), ("es", ""), ("ed", ""), ("ed", "e"), ("ing", ""), ("ing", "e"), ("er", ""), ("er", "e"),
    ("ers", ""), ("ers", "e"), ("ly", ""), ("y", ""), ("ness", ""), ("less", ""), ("ish", ""), ("able", ""),
    ("able", "e"), ("ism", ""), ("ist", ""), ("ize", ""), ("al", ""), ("like", ""),
)  # fmt: skip
ALWAYS_EXPANDED = frozenset({"rn", "jk"})  # the acronyms that need no `expand_acronyms`
# Chat acronyms that in capitals, or after an article, are mostly something else. Model-written.
ACRONYMS_WITH_OTHER_SENSES = frozenset(["af", "atm", "dw", "fr", "gl", "gm", "gn", "jk", "np", "rn", "ty"])
ARTICLES = frozenset(["a", "an", "the"])
DIGIT_WORDS = frozenset("24")  # the numerals that often stand for a word

# Ways to read a digit inside a word, likeliest first.
DIGIT_READINGS = {
    "0": ("o",),
    "1": ("one", "i"),
    "2": ("to", "two"),
    "3": ("e",),
    "4": ("for", "a"),
    "5": ("s",),
    "6": ("six", "g"),
    "7": ("t",),
    "8": ("ate", "eight"),
    "9": ("nine", "g"),
}
# How a letter sounds when it is read out alone.
LETTER_NAMES = {"b": "bee", "c": "see", "k": "kay", "n": "en", "r": "ar", "u": "yoo", "y": "wy"}
BESIDE_SPACE_BAR = "cvbnm"
KEYBOARD_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
REGIONAL_ENDINGS = (
    ("our", "or"),
    ("ise", "ize"),
    ("isi", "izi"),
    ("isa", "iza"),
    ("yse", "yze"),
    ("tre", "ter"),
    ("ogue", "og"),
    ("mme", "m"),
    ("lle", "le"),
    ("lli", "li"),
    ("ence", "ense"),
)
# Numerals and pronouns that the graph method reads by their part-of-speech tag. Model-written.
TRANSLITERATIONS = {
    ("1", "$"): "one",
    ("2", "$"): "two",
    ("2", "P"): "to",
    ("2", "R"): "too",
    ("4", "$"): "four",
    ("4", "P"): "for",
    ("8", "V"): "ate",
    ("u", "O"): "you",
    ("u", "D"): "your",
    ("ur", "D"): "your",
    ("ur", "L"): "you're",
    ("ya", "O"): "you",
    ("ya", "D"): "your",
    ("yo", "D"): "your",
    ("im", "L"): "i'm",
}

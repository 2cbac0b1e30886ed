"""Rebuild the table of other languages' words, from spaCy's stop words and the bundled model's counts.

python -m spacy_unlol.training.languages
"""

import json
import math
import unicodedata
from collections import defaultdict
from dataclasses import asdict
from pkgutil import resolve_name

from ..en import LANGUAGES, tables
from ..pipeline.component import bundled_resources
from ..resources.corpus_vocabulary import CorpusVocabulary
from ..resources.languages import LanguageTable

CODES = (
    "af", "ca", "cs", "da", "de", "es", "et", "fi", "fr", "ga", "hr", "hu", "id", "it", "lt", "nb", "nl", "pl", "pt",
    "ro", "sk", "sl", "sq", "sv", "tl", "tr",
)  # fmt: skip
# Stop lists have no counts. The share of a language's text that a listed word makes up is guessed from its length.
SHARE_BY_LENGTH, LONG_WORD_SHARE, UNLISTED_SHARE = {1: 0.003, 2: 0.004, 3: 0.003, 4: 0.0015}, 0.0006, 1e-6
MOST_EVIDENCE, MARKER_EVIDENCE, SHORTHAND_EVIDENCE = 4, 5.5, -2
LEAST_ENGLISH_SHARE = 2e-6


def _bare(word: str) -> str:
    return unicodedata.normalize("NFKD", word).encode("ascii", "ignore").decode()


def derive(vocab: CorpusVocabulary) -> LanguageTable:
    """The table, given how often English messages have each word."""

    def share(word: str) -> float:
        return (vocab.counts.item(vocab.index[word]) if word in vocab.index else 1) / vocab.total + 1e-8

    lists = {code: set(resolve_name(f"spacy.lang.{code}.stop_words:STOP_WORDS")) for code in CODES}
    for code, written in tables.foreign_words_by_language().items():
        lists.setdefault(code, set()).update(written)
    shorthand, foreign, markers = tables.shorthand().keys() | tables.acronyms().keys(), {}, defaultdict(list)
    for code, words in lists.items():
        levels = defaultdict(list)
        for word in sorted(
            {form for w in words for form in (w.lower(), _bare(w).lower()) if form.replace("'", "").isalpha()}
        ):
            evidence = math.log(SHARE_BY_LENGTH.get(len(word), LONG_WORD_SHARE) / share(word))
            levels[str(max(min(round(evidence), MOST_EVIDENCE), -MOST_EVIDENCE))].append(word)
            if evidence > MARKER_EVIDENCE and word not in tables.shorthand():
                markers[code].append(word)
        foreign[code] = {level: " ".join(words) for level, words in levels.items()}
    english = defaultdict(list)
    for word in sorted({w for w in vocab.words() if share(w) > LEAST_ENGLISH_SHARE} | shorthand):
        evidence = max(round(math.log(UNLISTED_SHARE / share(word))), -MOST_EVIDENCE)
        english[str(min(evidence, SHORTHAND_EVIDENCE) if word in shorthand else evidence)].append(word)
    return LanguageTable(
        {code: " ".join(words) for code, words in markers.items()},
        foreign,
        {level: " ".join(ws) for level, ws in english.items()},
    )


if __name__ == "__main__":
    table = derive(bundled_resources().get(CorpusVocabulary.FILE, CorpusVocabulary.from_bytes))
    LANGUAGES.write_text(json.dumps(asdict(table), indent=0, sort_keys=True) + "\n", "utf8")

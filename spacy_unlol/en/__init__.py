"""Everything specific to English: patterns, tables, sound rules and the bundled model."""

from pathlib import Path

DATA = Path(__file__).parent / "data"
BUNDLED_MODEL = Path(__file__).parent / "model"
FORMAT_1_TABLES = DATA / "format_1_tables.json"  # frozen: pipelines of release 0.1 depend on it
WORD_LIST = DATA / "words.tsv.gz"
GENERAL_WORDS = DATA / "general_words.tsv.gz"
SHORT_WORDS = DATA / "short_words.txt"
PRONUNCIATIONS = DATA / "pronunciations.tsv.gz"
LANGUAGES = DATA / "languages.json"
REGIONAL_SPELLINGS = DATA / "regional_spellings.tsv.gz"

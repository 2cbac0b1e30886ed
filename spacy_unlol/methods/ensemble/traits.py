"""Yes-or-no properties of a token, as the bits of one integer."""

from enum import IntFlag, auto

import numpy as np

from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.lexicon import EVERYDAY_SIZE, UNLISTED_SIZE
from ...text.words import CLASSES, EMOTICON, MARKUP, NUMBER, OTHER, PUNCT, STOP, Shape

RARE_COUNT, NAME_PERCENT = 50, 50
LIKELY_PERCENT, POSSIBLE_PERCENT = 50, 10


class Trait(IntFlag):
    WORD = auto()
    TITLE = auto()
    UPPER = auto()
    LONE_CAPITAL = auto()
    MIXED = auto()
    ONE_LETTER = auto()
    SMALL_I = auto()
    APOSTROPHE = auto()
    CHAT_MARKUP = auto()
    NUMBER = auto()
    CODE = auto()
    STOP = auto()
    MARK = auto()
    HYPHEN = auto()
    COMMA = auto()
    BRACKET = auto()
    OPERATOR = auto()
    BOUNDARY = auto()
    COMMON = auto()
    RARE = auto()
    NAME = auto()
    LIKELY_ERROR = auto()
    POSSIBLE_ERROR = auto()
    ATTACHED = auto()


TRAIT_NAMES = tuple(str(trait.name).lower().replace("_", " ") for trait in Trait)

# Plain integers, since arithmetic on flags is slow.
_OF_SHAPE = {shape: Trait[shape.name].value if shape > Shape.LOWER else 0 for shape in Shape}
_OF_CLASS = {
    **dict.fromkeys([*MARKUP, EMOTICON], Trait.CHAT_MARKUP.value),
    NUMBER: Trait.NUMBER.value,
    OTHER: Trait.CODE.value,
    STOP: Trait.STOP.value,
    PUNCT: Trait.MARK.value,
}
_OF_MARK = {
    **dict.fromkeys("-–—", Trait.HYPHEN.value),
    **dict.fromkeys(",;:", Trait.COMMA.value),
    **dict.fromkeys("()[]{}\"'“”‘’", Trait.BRACKET.value),
    **dict.fromkeys("/\\=+*<>^|%$", Trait.OPERATOR.value),
}
_WORD_BIT, _APOSTROPHE = Trait.WORD.value, Trait.APOSTROPHE.value


def written_traits(word: str, key: str, shape: Shape) -> int:
    """The traits that the word's letters show."""
    if key in CLASSES:
        return _OF_CLASS[key] | (_OF_MARK.get(word[:1], 0) if key == PUNCT else 0)
    traits = _WORD_BIT | _OF_SHAPE[shape] | _APOSTROPHE * ("'" in key)
    if len(key) == 1:
        alone = Trait.NUMBER if key.isdigit() else Trait.ONE_LETTER * (key not in "ai")
        return int(traits | alone | Trait.SMALL_I * (word == "i"))
    return traits


def vocabulary_traits(vocab: CorpusVocabulary) -> np.ndarray:
    """For each id, the traits that the corpus and the word list show."""
    rare = (vocab.counts < RARE_COUNT) & (vocab.sizes == UNLISTED_SIZE)
    rare[vocab.unknown] = True
    named = vocab.case_shares[:, 0] + vocab.case_shares[:, 1] > NAME_PERCENT
    common = vocab.sizes <= EVERYDAY_SIZE
    return (common * Trait.COMMON.value | rare * Trait.RARE.value | named * Trait.NAME.value).astype(np.int32)


def error_traits(chances: np.ndarray) -> np.ndarray:
    """The traits that follow from entries' chances of a change."""
    likely, possible = chances > LIKELY_PERCENT, chances > POSSIBLE_PERCENT
    return (likely * Trait.LIKELY_ERROR.value | possible * Trait.POSSIBLE_ERROR.value).astype(np.int32)


def trait_columns(traits: np.ndarray) -> np.ndarray:
    """From (n,) integers to (n, traits) zeros and ones."""
    return np.unpackbits(
        traits.astype("<i4")[:, None].view(np.uint8), axis=1, count=len(Trait), bitorder="little"
    )

"""Measuring `restore_case` and `split_hashtags`, alone and before an entity recognizer."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from statistics import fmean
from typing import Any

from ..normalizer.normalizer import Normalizer
from ..normalizer.results import WordResult, normalized_text
from ..pipeline.rewriter import add_rewriting
from .downstream import Tagged, entity_f1
from .english import load_english

_WORD_OR_STOP = re.compile(r"\w+|[.!?:]")


def _edits(normalizer: Normalizer, texts: Sequence[str]) -> list[list[WordResult]]:
    return [[WordResult.of(*r) for r in own if r.decision.type] for own in normalizer.normalize_texts(texts)]


def _normalized(normalizer: Normalizer, texts: Sequence[str]) -> list[str]:
    return [*map(normalized_text, texts, _edits(normalizer, texts))]


def capital_f1(normalizer: Normalizer, texts: Sequence[str]) -> float:
    """F1 on the capitals inside sentences, `I` aside, when well-cased texts are put in lower case and restored."""
    right = made = needed = 0
    for text, restored in zip(texts, _normalized(normalizer, [text.lower() for text in texts])):
        for written, word in _inner_words(text, restored):
            needed += written != written.lower()
            made += word != word.lower()
            right += word == written != written.lower()
    return 2 * right / max(made + needed, 1)


def _inner_words(text: str, restored: str) -> Iterator[tuple[str, str]]:
    """Each word that starts no sentence and was not respelled, as written and as restored."""
    written, words = _WORD_OR_STOP.findall(text), _WORD_OR_STOP.findall(restored)
    matcher = SequenceMatcher(None, [*map(str.lower, written)], [*map(str.lower, words)], autojunk=False)
    for start, other, size in matcher.get_matching_blocks():
        for i in range(max(start, 1), start + size):
            if written[i - 1] not in ".!?:" and written[i].lower() != "i":
                yield written[i], words[other + i - start]


def edit_rate(normalizer: Normalizer, texts: Sequence[str]) -> float:
    """Edits of any type for each 1,000 words."""
    return 1000 * sum(map(len, _edits(normalizer, texts))) / max(sum(len(text.split()) for text in texts), 1)


def hashtag_accuracy(normalizer: Normalizer, hashtags: Sequence[tuple[str, Sequence[str]]]) -> float:
    """The share of hashtags that get one of their accepted readings, in any case."""
    split = _normalized(normalizer, [f"#{tag}" for tag, _ in hashtags])
    return fmean(words.lower() in map(str.lower, readings) for words, (_, readings) in zip(split, hashtags))


def rewritten_entity_f1(sets: Sequence[Sequence[Tagged]], settings: Mapping[str, Any]) -> tuple[float, float]:
    """en_core_web_sm's mean F1 over the sets with rewriting, markup aside: as they are written, and in lower case."""
    nlp = load_english()
    nlp.select_pipes(enable=["ner"])
    add_rewriting(nlp, **settings)
    lowered = [[([*map(str.lower, words)], tags) for words, tags in messages] for messages in sets]
    written, lower = (fmean(entity_f1(nlp, own, markup=False) for own in some) for some in (sets, lowered))
    return written, lower

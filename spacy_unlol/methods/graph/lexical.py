"""A written word's candidates, and how like it each is in spelling and sound."""

from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz.distance import OSA, LCSseq, Levenshtein, Prefix
from rapidfuzz.process import cdist

from ...candidates.similarity import contractor_similarity, lengths, pairwise, plain, read_aloud
from ...resources.lexicon import Lexicon
from .double_metaphone import double_metaphone
from .settings import GraphSettings

KEYS_COMPARED_AT_ONCE = 256  # many words at once are compared several times faster


class LexicalSimilarity:
    """Compares a written word with the standard words, by the paper's measures of spelling and sound."""

    def __init__(self, lexicon: Lexicon, settings: GraphSettings) -> None:
        self._words, self._settings = lexicon.standard_words, settings
        self._plains = [plain(word) for word in self._words]
        self._sounds = [_sounds(word)[0] for word in self._words]

    def near(self, keys: list[str]) -> Iterator[np.ndarray]:
        """For each key, the positions of the standard words within the edit or phonetic distance."""
        settings = self._settings
        for start in range(0, len(keys), KEYS_COMPARED_AT_ONCE):
            batch = keys[start : start + KEYS_COMPARED_AT_ONCE]
            found = _distances([*map(plain, batch)], self._plains) <= settings.max_edits
            for sounds in zip(*((own[0], own[-1]) for own in map(_sounds, batch))):
                found |= _distances(sounds, self._sounds) <= settings.max_phonetic_edits
            yield from map(np.flatnonzero, found)

    def compare(
        self, key: str, listed: list[str], found: np.ndarray
    ) -> tuple[list[str], dict[str, np.ndarray]]:
        """The `listed` forms and then those that `near` found, with their features."""
        written, sounds = plain(key), _sounds(key)
        near = [i for i in found.tolist() if self._words[i] not in listed]
        forms = [*listed, *(self._words[i] for i in near)]
        plains = [*map(plain, listed), *(self._plains[i] for i in near)]
        form_sounds = [*(_sounds(form)[0] for form in listed), *(self._sounds[i] for i in near)]
        repeated = [written] * len(forms)
        common = pairwise(LCSseq.similarity, repeated, plains)
        edits = pairwise(OSA.distance, repeated, plains)
        return forms, {
            "similarity": contractor_similarity(repeated, plains),
            "edit_similarity": pairwise(OSA.normalized_similarity, [key] * len(forms), forms),
            "edits": edits,
            "extra_letters": len(written) - common,
            "missing_letters": lengths(plains) - common,
            "shared_start": pairwise(Prefix.similarity, repeated, plains),
            "sound_distance": _distances(sounds, form_sounds).min(axis=0),
            "same_letters": edits == 0,
        }


def could_shorten(word: str, key: str) -> bool:
    """Whether the word has the key's letters in their order, or all but one of them."""
    written = plain(key)
    return LCSseq.similarity(written, word) >= max(len(written) - 1, 1)


def _distances(written: Sequence[str], standard: Sequence[str]) -> np.ndarray:
    return cdist(written, standard, scorer=Levenshtein.distance, dtype=np.int16)


def _sounds(word: str) -> list[str]:
    return [sound for sound in double_metaphone(read_aloud(word)) if sound] or [""]

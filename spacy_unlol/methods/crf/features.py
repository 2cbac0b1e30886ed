"""The type tagger's features: surface, dictionaries, part-of-speech tags and splits."""

from functools import lru_cache

from ...io.dictionary import Dictionary
from ...resources.store import Resources
from ...resources.tagger import Tagger
from ...text.words import BEGIN, CACHE_SIZE, CLASSES, END, is_lengthened, shape_of
from ..shared.protocol import Message
from .corrections import APOSTROPHE, Generator, correction_type
from .settings import CrfSettings


class Features:
    """Called with a message, gives each word's feature names."""

    def __init__(self, resources: Resources, dictionary: Dictionary, settings: CrfSettings) -> None:
        self.lexicon, self.dictionary, self.settings = resources.lexicon, dictionary, settings
        self.tagger, self.generator = Tagger(resources), Generator(resources)
        self._of_key = lru_cache(CACHE_SIZE)(self._describe)

    def _describe(self, key: str) -> tuple[str, list[str]]:
        """The word's kind, which its neighbours see too, and its own features."""
        if key in CLASSES:
            return key, [f"word={key}"]
        number = self.lexicon.index.get(key, self.lexicon.unknown)
        kind = f"{self.lexicon.status[number]},{self.lexicon.kinds[number]}"
        features = [f"word={key}", f"kind={kind}", f"first={key[:1]}", f"length={min(len(key), 8)},{kind}"]
        features += [f"suffix={key[-n:]},{kind}" for n in (1, 2, 3)]
        features += [
            f"dictionary={correction_type(key, form)},{kind}" for form in self.dictionary.get(key, ())
        ]
        if not key.isalpha():
            features.append("digit" if any(map(str.isdigit, key)) else "mark")
        if self.generator.candidates(key, APOSTROPHE):
            features.append(f"apostrophe,{kind}")
        if (
            key not in self.lexicon.standard
            and self.generator.best_split_count(key) >= self.settings.split_count
        ):
            features.append("split")
        return kind, features

    def __call__(self, message: Message) -> list[list[str]]:
        keys = [BEGIN, *message.keys, END]
        tags = [BEGIN, *(tag for tag, _ in self.tagger(message.keys)), END]
        kinds, own = zip(*map(self._of_key, keys))
        return [
            [
                *own[i],
                f"shape={shape_of(word):d},{kinds[i]}",
                f"lengthened={is_lengthened(word):d}",
                f"tag={tags[i]},{kinds[i]}",
                f"word,tag={keys[i]},{tags[i]}",
                *(
                    f"{name}{side}={values[i + side]}"
                    for name, values in (("tag", tags), ("kind", kinds))
                    for side in (-1, 1)
                ),
            ]
            for i, word in enumerate(message.words, 1)
        ]

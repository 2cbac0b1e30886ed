"""Reading a noisy word syllable by syllable, and decoding the message with the trigram model."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice, product

from ...candidates.retrieval import Retriever
from ...en.sounds import consonants
from ...resources.store import Resources
from ...text.words import CACHE_SIZE
from ..shared.cache import BatchCache
from ..shared.lattice import Reading, decode_messages
from ..shared.method_file import load_method_file
from ..shared.protocol import KEPT, Message, Proposal
from ..unlol.channel import Channel
from . import learned
from .inventory import Inventory, Syllable
from .settings import SyllableSettings
from .syllabifier import Syllabifier, Syllables
from .variants import variants

SYLLABLE_FILE = "syllable.npz"
MAX_SYLLABLES = 6
MAX_COMBINATIONS = 3000
READINGS = 25
UNMATCHED = -12.0  # stands in for a score that one of two mixed channels does not give
CHANNEL_FLOOR = -20.0


class SyllableMethod:
    """The `syllable` method, from a model's files."""

    splits_compounds = False

    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self.settings, self.dictionary = load_method_file(resources, SYLLABLE_FILE, SyllableSettings)
        self.threshold = self.settings.threshold
        self.inventory = resources.get(Inventory.FILE, Inventory.from_bytes)
        self.log_probability = lru_cache(CACHE_SIZE)(self._log_probability)
        self._log_normalizer = lru_cache(None)(self._sum_potentials)  # bounded by the inventory
        if self.settings.learning_rounds:
            found = resources.get(learned.TRANSITIONS_FILE, learned.LearnedTransitions.from_bytes)
            reader = learned.LearnedReader(found, self.inventory, resources, self.settings)
            self._readings = BatchCache(reader)
        else:
            _ = self.syllabifier  # load now, before any fork
            self._readings = BatchCache(self._read)
        _ = resources.lm  # load now, before any fork
        if self.settings.channel_weight:
            Retriever.load(resources)

    @property
    def syllabifier(self) -> Syllabifier:
        """Cuts a written word. Learned transitions sum over every cut, and do without it."""
        return self.resources.get(Syllabifier.FILE, Syllabifier)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of its doubtful words, decoded together."""
        return decode_messages(messages, self._readings, self.resources, explain=explain)

    def _sum_potentials(self, standard: Syllable) -> float:
        weight = self.settings.orthographic_weight
        rivals = self.inventory.written_as.get(consonants(standard.phones), [])
        own = math.exp(weight * len(standard.letters) + (1 - weight) * len(standard.phones))
        others = (
            self.inventory.log_potential(w, standard, weight, None) for w in rivals if w != standard.letters
        )
        return math.log(own + sum(map(math.exp, others)))

    def _log_probability(self, written: str, standard: Syllable) -> float:
        settings = self.settings
        potential = self.inventory.log_potential(
            written, standard, settings.orthographic_weight, settings.consonant_penalty
        )
        return potential - self._log_normalizer(standard)

    def syllable_scores(self, key: str, also: Sequence[str] = ()) -> dict[str, float]:
        """ln P(key | word) for the words that the consonant rules allow, and for those in `also` that fit."""
        scores: dict[str, float] = {}
        for variant in variants(key):
            for parts in self.syllabifier.segmentations(variant, self.settings.segmentations):
                for word in [*self._allowed(parts), *also]:
                    standard = self.inventory.words.get(word, ())
                    if len(standard) == len(parts):
                        score = sum(map(self.log_probability, parts, standard))
                        if score > scores.get(word, -math.inf):
                            scores[word] = score
        return scores

    def _allowed(self, parts: Syllables) -> list[str]:
        if len(parts) > MAX_SYLLABLES:
            return []
        keys = islice(product(*map(self.inventory.matches, parts)), MAX_COMBINATIONS)
        return [word for key in keys for word in self.inventory.by_consonants.get(key, ())]

    def _read(self, keys: list[str]) -> list[list[Reading]]:
        settings, lexicon = self.settings, self.resources.lexicon
        channel_readings = (
            Channel.load(self.resources).readings(keys) if settings.channel_weight else [[] for _ in keys]
        )
        found = []
        for key, of_channel in zip(keys, channel_readings):
            channel = {reading.form: reading.score for reading in of_channel}
            listed = self.dictionary.get(key, [])
            others = [*listed, *(form for form in channel if form != KEPT)]
            scores = self.syllable_scores(key, others)
            readings = [
                Reading(
                    form,
                    settings.syllable_weight
                    * (max(scores.get(form, UNMATCHED), UNMATCHED) if others else scores[form])
                    + settings.channel_weight * max(channel.get(form, CHANNEL_FLOOR), CHANNEL_FLOOR)
                    + settings.own_table_bonus * (form in listed),
                )
                for form in dict.fromkeys([*scores, *others])
            ]
            readings.sort(
                key=lambda r: -r.score - lexicon.log_counts[lexicon.index.get(r.form, lexicon.unknown)]
            )
            keep = Reading(
                KEPT, settings.keep_score + settings.channel_weight * channel.get(KEPT, CHANNEL_FLOOR)
            )
            found.append([*readings[:READINGS], keep])
        return found

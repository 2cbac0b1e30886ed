"""Decoding with the trained channel."""

from collections.abc import Sequence

from ...resources.store import Resources
from ..shared.cache import BatchCache
from ..shared.lattice import Reading, decode_messages
from ..shared.protocol import KEPT, Message, Proposal
from .channel import Channel


class UnlolMethod:
    """The `unlol` method, from a model's files."""

    splits_compounds = False

    def __init__(self, resources: Resources) -> None:
        self.resources, self.channel = resources, Channel.load(resources)
        self.threshold = self.channel.settings.threshold
        self._readings = BatchCache(self._read)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of its doubtful words, with the lattice's posteriors."""
        settings = self.channel.settings
        count, viterbi = settings.decoder_candidates, settings.decoder == "viterbi"
        return decode_messages(
            messages, self._readings, self.resources, candidates=count, viterbi=viterbi, explain=explain
        )

    def _read(self, keys: list[str]) -> list[list[Reading]]:
        standard, found = self.resources.lexicon.standard, []
        for key, readings in zip(keys, self.channel.readings(keys)):
            # A standard word that stays is read as itself, not as an unknown word.
            options = [r for r in readings if r.form != KEPT or key not in standard]
            found.append(sorted(options, key=lambda r: (r.form != KEPT, -r.score)))
        return found

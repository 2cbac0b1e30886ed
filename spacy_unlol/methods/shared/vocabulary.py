"""Offering the user's own words through a method whose candidates come from its lexicon alone."""

from collections.abc import Sequence

from rapidfuzz.distance import OSA

from ...candidates.own import OwnIndex
from ...resources.lexicon import Lexicon
from .cache import BatchCache
from .lattice import doubtful_indices
from .protocol import KEPT, Candidate, Message, Method, Proposal

# The probability of the user's word, when the method's best form takes more edits, as many, or fewer.
NEARER, AS_NEAR, FARTHER = 0.95, 0.45, 0.05
ESTABLISHED_COUNT = 20  # a spelling that the corpus has this often is hardly a typo of a word that it lacks


class WithVocabulary:
    """A method that also weighs the user's words. It has no score for them, so the number of edits decides."""

    splits_compounds = False

    def __init__(self, method: Method, words: frozenset[str], lexicon: Lexicon) -> None:
        self.method, self.threshold, self._lexicon = method, method.threshold, lexicon
        self._near = BatchCache(OwnIndex(dict.fromkeys(words, 0.0)).find)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """The method's proposals, with the nearest own word added for each doubtful word that has one."""
        proposals = self.method.propose(messages, explain)
        doubtful = [doubtful_indices(message, self._lexicon) for message in messages]
        near = self._near.get(message.keys[i] for message, own in zip(messages, doubtful) for i in own)
        for message, indices, proposal in zip(messages, doubtful, proposals):
            for i in indices:
                if forms := near[message.keys[i]]:
                    proposal[i] = self._with_own_word(
                        message.keys[i], forms, proposal.get(i, [Candidate(KEPT, 1.0)])
                    )
        return proposals

    def _with_own_word(self, key: str, forms: list[str], candidates: list[Candidate]) -> list[Candidate]:
        edits, form = min((OSA.distance(key, form), form) for form in forms)
        rival = next((OSA.distance(key, c.form) for c in candidates if c.form not in (KEPT, form)), edits + 1)
        established = (
            self._lexicon.counts[self._lexicon.index[key]] >= ESTABLISHED_COUNT
            if key in self._lexicon.index
            else False
        )
        share = FARTHER if established or rival < edits else AS_NEAR if rival == edits else NEARER
        others = [c._replace(probability=c.probability * (1 - share)) for c in candidates if c.form != form]
        own = Candidate(form, 1 - sum(candidate.probability for candidate in others))
        return sorted([own, *others], key=lambda candidate: -candidate.probability)

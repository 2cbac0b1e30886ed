"""The default method: the stages `generate`, `prune` and `score`, around one candidate table."""

from collections.abc import Sequence
from functools import cache

from ...resources.store import Resources
from .. import CONVENTIONS
from ..shared.protocol import Message, Options, Proposal, PrunedForm
from .candidate_table import CandidateTable
from .channel import ChannelCandidates
from .generate import generate
from .lookup import Lookup
from .model import EnsembleModel
from .own_words import with_vocabulary
from .proposals import proposals_of
from .prune import GATE, SCREENER, prune
from .score import RankerCascade, Scorer
from .second_pass import correct_again
from .token_batch import TokenBatch
from .width import UNPRUNED, Width


class Ensemble:
    """The `ensemble` method. A model with labels of one convention follows it for both.

    model: In place of the one in `resources`.
    width: How much pruning keeps. Any but the model's own is slower, since no entry of its table then serves as it is.
    scorer: In place of the model's rankers.
    """

    splits_compounds = True

    def __init__(
        self,
        resources: Resources,
        options: Options,
        model: EnsembleModel | None = None,
        *,
        width: Width | None = None,
        scorer: Scorer | None = None,
    ) -> None:
        model = model or EnsembleModel.load(resources)
        if words := sorted(word for word in options.vocabulary if word.replace("'", "").isalpha()):
            model = with_vocabulary(model, words)
        self.model, self.threshold, self.width = model, model.threshold, width or model.width
        convention = options.convention if options.convention in model.rankers else CONVENTIONS[0]
        self.convention = CONVENTIONS.index(convention)
        self.scorer = scorer or RankerCascade(model.rankers[convention], model.field_biases)
        self._channel = cache(lambda: ChannelCandidates(resources))
        self.lookup = self._lookup(self.width)

    def candidate_table(self, messages: Sequence[Message]) -> CandidateTable:
        """The messages' scored table."""
        table = generate(TokenBatch(messages, self.lookup), self.convention)
        table = prune(table, self.model.gate, self.width)
        if len(table):
            table.scores = self.scorer(table)
        return table

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of the words that may be wrong, the likeliest first."""
        proposals = proposals_of(self.candidate_table(messages), explain)
        correct_again(messages, proposals, self.model, lambda m: proposals_of(self.candidate_table(m), False))
        return proposals

    def pruned_forms(self, messages: Sequence[Message]) -> list[list[PrunedForm]]:
        """For each message, every form that was generated, and what dropped it if anything did."""
        generated = generate(TokenBatch(messages, self._lookup(UNPRUNED)), self.convention)
        screened = generate(TokenBatch(messages, self.lookup), self.convention)
        fates: dict[tuple[int, int, int, str], str | None] = dict.fromkeys(generated.places(), SCREENER)
        fates |= dict.fromkeys(screened.places(), GATE)
        fates |= dict.fromkeys(prune(screened, self.model.gate, self.width).places(), None)
        found: list[list[PrunedForm]] = [[] for _ in messages]
        for (number, index, width, form), stage in fates.items():
            found[number].append(PrunedForm(index, width, form, stage))
        return found

    def _lookup(self, width: Width) -> Lookup:
        model = self.model
        return Lookup(
            model.lexical, model.screener, model.table, model.pair_codes, self._channel, model.width, width
        )

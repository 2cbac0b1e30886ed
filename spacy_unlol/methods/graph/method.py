"""Tagging a message, and handing its doubtful words to the ranker that the settings ask for."""

from collections.abc import Sequence

from ...resources.store import Resources
from ...resources.tagger import Tagger
from ..shared.method_file import load_method_file
from ..shared.protocol import Message, Proposal
from .associations import AssociationGraph
from .settings import GraphSettings
from .summed import SummedRanker
from .weighted import WeightedRanker

GRAPH_FILE = "graph.npz"


class GraphMethod:
    """The `graph` method, from a model's files."""

    splits_compounds = False

    def __init__(self, resources: Resources) -> None:
        self.settings, dictionary = load_method_file(resources, GRAPH_FILE, GraphSettings)
        self.threshold = self.settings.threshold
        self.tagger = Tagger(resources)
        graph = resources.get(AssociationGraph.FILE, AssociationGraph.from_bytes)
        ranker = SummedRanker if self.settings.weights is None else WeightedRanker
        self.ranker = ranker(resources, graph, self.tagger, dictionary, self.settings)

    def propose(self, messages: Sequence[Message], explain: bool = False) -> list[Proposal]:
        """For each message, the candidates of its doubtful words, except where the method abstains."""
        return self.ranker.propose(messages, explain)

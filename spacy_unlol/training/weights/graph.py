"""Fitting the graph method's softmax over a word's forms and keeping it."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

from ...errors import UnlolError
from ...methods.graph.associations import AssociationGraph
from ...methods.graph.method import GRAPH_FILE
from ...methods.graph.settings import GraphSettings, Weights
from ...methods.graph.weighted import WeightedRanker
from ...methods.shared.method_file import load_method_file
from ...resources.store import Resources
from ...resources.tagger import Tagger
from .labels import GoldMessage
from .likelihood import FittedWeights, LabelledChoice, WeightValues, fit_in_passes


def fit_graph(
    settings: GraphSettings, resources: Resources, labelled: Sequence[GoldMessage]
) -> FittedWeights:
    """Fit on the model's own graph, tagger and dictionary, none of which depends on the weights."""
    if settings.weights is None:
        raise UnlolError(
            "This config has no [method.weights] section, so it has no weights to fit. Take configs/graph.cfg."
        )
    saved, dictionary = load_method_file(resources, GRAPH_FILE, GraphSettings)
    graph, tagger = resources.get(AssociationGraph.FILE, AssociationGraph.from_bytes), Tagger(resources)
    if graph.shape != settings.shape or saved.own_table != settings.own_table:
        raise UnlolError(
            "The pipeline's graph method was trained with other settings than this config's. "
            "Run `unlol train` with this config first, and give the result with --pipeline."
        )

    def choices(weights: WeightValues) -> Iterator[LabelledChoice]:
        ranker = WeightedRanker(resources, graph, tagger, dictionary, replace(settings, weights=weights))
        for (_, golds), words in zip(labelled, ranker.features([own.message for own in labelled])):
            for i, forms, changing, keeping in words:
                if i in golds and (choice := LabelledChoice.of(forms, golds[i], changing, keeping)):
                    yield choice

    start = asdict(Weights.from_dict(settings.weights))
    return FittedWeights(start, fit_in_passes(choices, start))

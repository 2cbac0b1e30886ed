"""Adding one trained method to a model that already has the shared files and UNLOL."""

import logging
from collections.abc import Mapping
from typing import Any

from ..en import tables
from ..errors import UnlolError
from ..io.dictionary import Dictionary, read_dictionaries
from ..io.labelled import Labelled, read_tagged
from ..methods.crf import method as crf
from ..methods.crf.settings import CrfSettings
from ..methods.ensemble.settings import EnsembleSettings
from ..methods.graph import method as graph
from ..methods.graph.associations import AssociationGraph
from ..methods.graph.settings import GraphSettings
from ..methods.shared.method_file import joined, pack_method
from ..methods.syllable import learned
from ..methods.syllable import method as syllable
from ..methods.syllable.inventory import Inventory, build_inventory
from ..methods.syllable.settings import SyllableSettings
from ..resources import tagger
from ..resources.lexicon import Lexicon
from ..resources.store import Resources
from .data import TrainingData
from .ensemble.step import train_ensemble
from .syllables import learn_transitions

Files = dict[str, bytes]

logger = logging.getLogger("spacy_unlol")


def train_method(name: str, config: Mapping[str, Any], resources: Resources, data: TrainingData) -> Resources:
    """Train the method `name` with the settings in `config`, and return `resources` with its files added."""
    if name not in TRAINERS:
        raise UnlolError(f"The config's method must be one of {', '.join(TRAINERS)}. Got {name!r}.")
    if name in ("ensemble", "crf", "transformer") and not data.labelled:
        raise UnlolError(f"The {name} method learns from labels. Give a file of them with --labelled.")
    if name == "graph" and data.work.lexicon().words != resources.lexicon.words:
        raise UnlolError(
            f"{data.work.path} is not the work folder of this pipeline: its {Lexicon.FILE} differs. Set --work."
        )
    files = TRAINERS[name](config, resources, data)
    # A new ensemble takes the place of one in format 1.
    return resources.plus(files, without=["ensemble.npz"] if name == "ensemble" else [])


def _train_ensemble(config: Mapping[str, Any], resources: Resources, data: TrainingData) -> Files:
    return train_ensemble(EnsembleSettings.from_dict(config), resources, data)


def _train_transformer(config: Mapping[str, Any], resources: Resources, data: TrainingData) -> Files:
    from ..methods.transformer.settings import TransformerSettings  # these need the extra
    from .transformer.step import train_transformer

    return train_transformer(TransformerSettings.from_dict(config), resources, data)


def _train_graph(config: Mapping[str, Any], resources: Resources, data: TrainingData) -> Files:
    settings = GraphSettings.from_dict(config)
    files = _tagger_files(resources, data)
    reusable = not files and AssociationGraph.FILE in resources.archive
    if (
        not reusable
        or resources.get(AssociationGraph.FILE, AssociationGraph.from_bytes).shape != settings.shape
    ):
        built = AssociationGraph.build(
            data.work.shards, resources.lexicon, tagger.Tagger(resources.plus(files)), settings
        )
        files[AssociationGraph.FILE] = built.to_bytes()
    dictionary = joined(
        tables.shorthand() if settings.own_table else {}, read_dictionaries(data.files.dictionaries)
    )
    return {**files, graph.GRAPH_FILE: pack_method(settings, dictionary)}


def _train_syllable(config: Mapping[str, Any], resources: Resources, data: TrainingData) -> Files:
    settings = SyllableSettings.from_dict(config)
    if data.files.dictionaries and not settings.own_table_bonus:
        logger.warning("This config reads no dictionary. To use yours, take configs/syllable_with_unlol.cfg.")
    files = {} if Inventory.FILE in resources.archive else build_inventory(resources.lexicon)
    if settings.learning_rounds:
        inventory = resources.plus(files).get(Inventory.FILE, Inventory.from_bytes)
        files[learned.TRANSITIONS_FILE] = learn_transitions(inventory, resources, settings).to_bytes()
    dictionary = (
        joined(tables.shorthand(), read_dictionaries(data.files.dictionaries))
        if settings.own_table_bonus
        else {}
    )
    return {**files, syllable.SYLLABLE_FILE: pack_method(settings, dictionary)}


def _train_crf(config: Mapping[str, Any], resources: Resources, data: TrainingData) -> Files:
    settings = CrfSettings.from_dict(config)
    files = _tagger_files(resources, data)
    own: Dictionary = joined(tables.shorthand(), {word: [form] for word, form in tables.acronyms().items()})
    dictionary = joined(own if settings.own_table else {}, read_dictionaries(data.files.dictionaries))
    labelled = [Labelled(*message.as_words()) for message in data.labelled]
    return {**files, **crf.train(resources.plus(files), labelled, dictionary, settings)}


def _tagger_files(resources: Resources, data: TrainingData) -> Files:
    """A pipeline's tagger is trained once, since its graph and its CRF both depend on the tags."""
    if tagger.MODEL_FILE in resources.archive:
        return {}
    if not data.tagged:
        raise UnlolError(
            "This method needs a part-of-speech tagger. Give `word TAB tag` files with --tagged."
        )
    held_back = {_letters([message.text]) for message in data.dev}
    tagged = [
        pair for path in data.tagged for pair in read_tagged(path) if _letters(pair[0]) not in held_back
    ]
    if not tagged:
        raise UnlolError("Every tagged message is in the dev data too. Give other files with --tagged.")
    return tagger.train_tagger(resources, tagged)


def _letters(words: list[str]) -> str:
    return "".join(filter(str.isalnum, "".join(words))).lower()


TRAINERS = {
    "ensemble": _train_ensemble,
    "graph": _train_graph,
    "syllable": _train_syllable,
    "crf": _train_crf,
    "transformer": _train_transformer,
}

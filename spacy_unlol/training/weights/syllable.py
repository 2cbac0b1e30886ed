"""Fitting the syllable method's two sets of weights: those that learn the transitions, and those that keep a word."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

import numpy as np

from ...errors import UnlolError
from ...methods.shared.cache import BatchCache
from ...methods.shared.lattice import Reading, decode_messages
from ...methods.shared.method_file import load_method_file
from ...methods.shared.protocol import KEPT
from ...methods.syllable.inventory import Inventory
from ...methods.syllable.learned import (
    TRANSITIONS_FILE,
    LearnedReader,
    LearnedTransitions,
    keep_features,
    respellings,
)
from ...methods.syllable.method import SYLLABLE_FILE
from ...methods.syllable.settings import SyllableSettings, SyllableWeights
from ...methods.syllable.transitions import Transitions
from ...methods.syllable.units import syllable_units
from ...resources.store import Resources
from ..syllable_sources import find_sources, noisy_ids
from ..syllables import learn_transitions
from .labels import GoldMessage
from .likelihood import FittedWeights, LabelledChoice, WeightValues, fit_in_passes

TINY_POSTERIOR = 1e-300  # keeps its logarithm finite


def fit_syllable(
    settings: SyllableSettings, resources: Resources, labelled: Sequence[GoldMessage]
) -> FittedWeights:
    """Fit the sources' weights, learn the transitions anew with them, and then fit those for keeping a word."""
    if not settings.learning_rounds:
        raise UnlolError(
            "This config has learning_rounds = 0, so it has no weights to fit. Take configs/syllable.cfg."
        )
    inventory = resources.get(Inventory.FILE, Inventory.from_bytes)
    learned = _transitions(settings, inventory, resources)
    sources = _fit_sources(settings, learned, inventory, resources, labelled)
    refitted = _with_weights(settings, sources)
    learned = _transitions(refitted, inventory, resources)
    keeping = _fit_keeping(refitted, learned, inventory, resources, labelled)
    return FittedWeights(_source_weights(settings) | _keep_weights(settings), sources | keeping)


def _transitions(
    settings: SyllableSettings, inventory: Inventory, resources: Resources
) -> LearnedTransitions:
    """What training with these settings learns. The model's own transitions serve if they were learned so."""
    saved, _ = load_method_file(resources, SYLLABLE_FILE, SyllableSettings)
    theirs, ours = (
        (own.learning_rounds, own.cut_syllables, _source_weights(own)) for own in (saved, settings)
    )
    if theirs == ours:
        return resources.get(TRANSITIONS_FILE, LearnedTransitions.from_bytes)
    return learn_transitions(inventory, resources, settings)


def _fit_sources(
    settings: SyllableSettings,
    learned: LearnedTransitions,
    inventory: Inventory,
    resources: Resources,
    labelled: Sequence[GoldMessage],
) -> WeightValues:
    """As in the rounds of training, each spelling counts once and whole syllables' spellings are left out."""
    labels: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for message, golds in labelled:
        for i, gold in golds.items():
            labels[message.keys[i]][gold] += 1
    ids = np.intersect1d(noisy_ids(resources), resources.lexicon.ids(labels))
    transitions = Transitions(learned.counts, {})

    def choices(weights: WeightValues) -> Iterator[LabelledChoice]:
        for found in find_sources(ids, inventory, resources, SyllableWeights.from_dict(weights)):
            words = [
                syllable_units(inventory.words[form], cut=settings.cut_syllables) for form in found.forms
            ]
            features = found.features | {
                "transitions": respellings(found.key, words, transitions)[1].max(axis=0)
            }
            for gold, count in labels[found.key].items():
                if choice := LabelledChoice.of(found.forms, gold, features, found.own_features):
                    yield choice._replace(share=count / labels[found.key].total())

    return fit_in_passes(choices, _source_weights(settings))


def _fit_keeping(
    settings: SyllableSettings,
    learned: LearnedTransitions,
    inventory: Inventory,
    resources: Resources,
    labelled: Sequence[GoldMessage],
) -> WeightValues:
    """The decoder's log posteriors are the offsets, so that the language model counts as it does in use."""
    messages = [own.message for own in labelled]
    reader = LearnedReader(learned, inventory, resources, settings)
    changes = BatchCache(reader.changes)  # the costly part, and the same in every pass

    def choices(weights: WeightValues) -> Iterator[LabelledChoice]:
        def readings(keys: list[str]) -> list[list[Reading]]:
            found = changes.get(keys)
            return [[*found[key], reader.keeping(key, weights)] for key in keys]

        proposals = decode_messages(messages, BatchCache(readings), resources)
        for (message, golds), proposal in zip(labelled, proposals):
            for i in sorted(proposal.keys() & golds.keys()):
                posteriors = {candidate.form: candidate.probability for candidate in proposal[i]}
                forms = [form for form in posteriors if form != KEPT]
                features = keep_features(message.keys[i], resources.lexicon, learned.own_log_odds)
                if choice := LabelledChoice.of(forms, golds[i], {}, features):
                    offsets = np.log([max(posteriors[form], TINY_POSTERIOR) for form in (*forms, KEPT)])
                    offsets[-1] -= sum(weights[name] * value for name, value in features.items())
                    yield choice._replace(offsets=offsets)

    return fit_in_passes(choices, _keep_weights(settings))


def _source_weights(settings: SyllableSettings) -> WeightValues:
    return {
        name: value for name, value in asdict(settings.all_weights).items() if not name.startswith("keep")
    }


def _keep_weights(settings: SyllableSettings) -> WeightValues:
    others = {name: value for name, value in asdict(settings.all_weights).items() if name.startswith("keep")}
    return {"keep_score": settings.keep_score, **others}


def _with_weights(settings: SyllableSettings, changes: WeightValues) -> SyllableSettings:
    weights = _source_weights(settings) | _keep_weights(settings) | changes
    return replace(settings, keep_score=weights.pop("keep_score"), weights=weights)

"""Learning how syllables are respelled, without labels, by expectation maximization over the noisy words.

Each noisy word either respells one of a few standard words, or is a word of its own, such as a name. What decides
is the transitions learned so far, and the similarity of the two words' vectors.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ..methods.syllable.inventory import Inventory
from ..methods.syllable.learned import LearnedTransitions, respellings
from ..methods.syllable.settings import SyllableSettings
from ..methods.syllable.transitions import Counts, Transitions
from ..methods.syllable.units import Unit, syllable_units
from ..progress import progress
from ..resources.store import Resources
from .neighbours import Neighbours
from .syllable_sources import find_sources, noisy_ids

LENIENCY = 2.0  # added to the log odds for counting: a missed respelling does more harm than a false one
LEAST_COUNTED, LEAST_SHARE = 0.1, 0.01  # of a posterior, and of a source among a word's sources
HOPELESS_LOG_ODDS = -10.0  # below them, later rounds try a word's best source alone
MAX_LOG_ODDS = 7.0  # so that a word's context can still overrule them

Units = Mapping[str, tuple[Unit, ...]]


class NoisyWord(NamedTuple):
    """A spelling of the corpus, and the standard words that it may come from."""

    key: str
    sources: list[str]
    log_odds: np.ndarray  # the prior of each source, without the transitions


class Explanation(NamedTuple):
    """One round's posterior for a noisy word."""

    word: NoisyWord  # with its likely sources alone
    log_odds: float  # that it respells one of them
    shares: np.ndarray  # of each, if it does
    alignments: list[list[tuple[Unit, str]]]


def learn_transitions(
    inventory: Inventory, resources: Resources, settings: SyllableSettings
) -> LearnedTransitions:
    """Count the transitions in `learning_rounds` passes over the model's noisy words."""
    units = {word: syllable_units(own, cut=settings.cut_syllables) for word, own in inventory.words.items()}
    weights = settings.all_weights
    found = find_sources(noisy_ids(resources), inventory, resources, weights)
    noisy = [NoisyWord(sources.key, sources.forms, sources.log_odds) for sources in found]
    counts: Counts = {}
    explanations = []
    for _ in progress(range(settings.learning_rounds), "Learning transitions"):
        # Whole syllables stay out of the rounds, in which a pair would only confirm itself.
        transitions = Transitions(counts, {})
        explanations = [_explain(word, units, transitions, weights.transitions) for word in noisy]
        counts, noisy = _part_counts(explanations), [explanation.word for explanation in explanations]
    own_log_odds = {
        own.word.key: _rounded(np.clip(-own.log_odds, -MAX_LOG_ODDS, MAX_LOG_ODDS)) for own in explanations
    }
    return LearnedTransitions(counts, _habits(explanations, units, resources), own_log_odds)


def _explain(word: NoisyWord, units: Units, transitions: Transitions, weight: float) -> Explanation:
    ways, scores = respellings(word.key, [units[source] for source in word.sources], transitions)
    log_odds = weight * scores.max(axis=0) + word.log_odds
    total = np.logaddexp.reduce(log_odds)
    shares = np.exp(log_odds - total)
    likely = np.flatnonzero(shares >= LEAST_SHARE) if total > HOPELESS_LOG_ODDS else shares.argmax()[None]
    return Explanation(
        NoisyWord(word.key, [word.sources[i] for i in likely], word.log_odds[likely]),
        total,
        shares[likely],
        [list(ways[scores[:, i].argmax()].alignment(i)) for i in likely.tolist()],
    )


def _part_counts(explanations: list[Explanation]) -> Counts:
    """Each spelling counts once, since the parts have to explain the rare ones."""
    counts: defaultdict[str, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))
    for _, log_odds, shares, alignments in explanations:
        for posterior, alignment in zip((expit(log_odds + LENIENCY) * shares).tolist(), alignments):
            for unit, piece in alignment if posterior >= LEAST_COUNTED else ():
                if unit.role != "syllable":
                    counts[unit.name][piece] += posterior
                    counts[unit.general_name][piece] += posterior
    return {name: {piece: _rounded(count) for piece, count in own.items()} for name, own in counts.items()}


def _habits(explanations: list[Explanation], units: Units, resources: Resources) -> Counts:
    """The share of each syllable's uses in the corpus that took each changed spelling."""
    lexicon, neighbours = resources.lexicon, Neighbours(resources)
    uses: defaultdict[Unit, float] = defaultdict(float)
    for syllables, tokens in zip(units.values(), lexicon.counts[lexicon.ids(units)].tolist()):
        for syllable in syllables:
            uses[syllable] += tokens
    changes: defaultdict[tuple[Unit, str], float] = defaultdict(float)
    for word, log_odds, prior, alignments in explanations:
        if (respelled := expit(log_odds + LENIENCY)) < LEAST_COUNTED:
            continue
        number = lexicon.index[word.key]
        shares = respelled * neighbours.shares(number, lexicon.ids(word.sources), prior)
        for share, alignment in zip(shares.tolist(), alignments):
            for unit, piece in alignment if share >= LEAST_SHARE else ():
                if unit.role == "syllable" and piece != unit.letters:
                    changes[unit, piece] += share * lexicon.counts[number]
                    uses[unit] += share * lexicon.counts[number]
    habits: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for (syllable, piece), tokens in changes.items():
        habits[syllable.name][piece] = _rounded(tokens / uses[syllable])
    return habits


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")

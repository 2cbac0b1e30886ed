"""From a field's messages to an adapted model, and an account of what it learned."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...errors import UnlolError
from ...io.edited import Edited
from ...io.learned import Learned
from ...methods.ensemble.channel import ChannelCandidates
from ...methods.ensemble.lexical import COMMON_SIZE
from ...methods.ensemble.method import Ensemble
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_vocabulary
from ...methods.shared.protocol import KEPT, Options
from ...resources.store import Resources
from ..ensemble.examples import STANDARD, example_of
from ..finishing.own_capitals import with_own_capitals
from .contexts import with_field, with_field_biases
from .refining import refined_rankers, with_labels_counted
from .spellings import field_channel, with_new_entries
from .survey import Survey, english_lines, survey
from .terms import SHORTEST_TERM, find_terms

LEAST_WORDS, ENOUGH_WORDS = 5000, 100_000  # to learn anything from, and for UNLOL to learn spellings
LEAST_SPELLING_USES, KNOWN_FREQUENCY = 2, 3.0

logger = logging.getLogger("spacy_unlol")


@dataclass
class Adaptation:
    """`remarks` say what could not be learned, and why."""

    resources: Resources
    learned: Learned
    lines: int
    words: int
    labelled: int
    remarks: list[str]


def adapt(
    base: Resources,
    texts: Iterable[str],
    *,
    labelled: Sequence[Edited] = (),
    given: Learned | None = None,
    seed: int = 0,
) -> Adaptation:
    """Adapt the ensemble in `base`. With `given`, its words are the field's words, in place of those found."""
    if EnsembleModel.FILE not in base.archive:
        raise UnlolError(
            "Only the ensemble of this release can be adapted, and this pipeline has none. "
            "Leave --pipeline out to start from the bundled model."
        )
    model = EnsembleModel.load(base)

    def method() -> Ensemble:
        return Ensemble(base, Options(), model)

    lines = english_lines(texts, model.lexical.vocab, base.tables.languages)
    before = survey(lines.english, method(), "Reading the field's words")
    words, examples = before.uses.total(), [example_of(message, STANDARD) for message in labelled]
    remarks = _remarks(words, len(lines.english), lines.foreign)
    usable = words >= LEAST_WORDS and lines.foreign <= 4 * len(lines.english)
    terms = find_terms(before, model.lexical) if usable and not given else {}
    for example in examples:
        for spelling, forms in example.labelled_spellings(()):
            if forms and KEPT not in forms:
                terms.pop(spelling, None)
    if given:
        terms = {word: before.uses[word] for word in given.words}
    channel, mean_contexts = None, None
    if usable:
        spellings = _noisy_spellings(before, terms, model)
        if words >= ENOUGH_WORDS and spellings:
            logger.info("Learning the field's spellings.")
            channel = field_channel(lines.english, terms, model.lexical.vocab, seed)
        model, mean_contexts = with_field(
            with_field_biases(model, before), lines.english, terms, spellings, seed
        )
        if channel:
            model = with_new_entries(model, method().lookup, list(spellings), channel, mean_contexts)
    if given:
        if unlisted := EnsembleModel.load(base).lexical.own_words - set(given.words):
            remarks.append(
                f"The base pipeline's own words stay, {min(unlisted)!r} among them. To be rid of one, adapt the "
                "pipeline that it was made from."
            )
        model = with_vocabulary(model, [word for word in given.words if not (usable and terms[word])])
    if examples:
        logger.info(f"Refining the rankers on {len(examples):,} labelled messages.")
        model = refined_rankers(model, method().lookup, examples, lines.english, seed)
        model, outdated = with_labels_counted(model, examples)
        model = with_new_entries(
            model, method().lookup, outdated, channel or ChannelCandidates(base), mean_contexts
        )
    changed = model is not EnsembleModel.load(base)
    after = survey(lines.english, method(), "Listing what was learned") if changed else before
    corrected = _new_spellings(before, after, model)
    corrected |= {s: (form, after.uses[s]) for s, (form, _) in (given.spellings if given else {}).items()}
    resources = base.plus(model.files()) if changed else base
    resources = with_own_capitals(resources, lines.english, terms)
    return Adaptation(resources, Learned(terms, corrected), len(lines.english), words, len(examples), remarks)


def _remarks(words: int, english: int, foreign: int) -> list[str]:
    if foreign > english:
        share = foreign / (foreign + english)
        return [f"{share:.0%} of the lines are not in English, and the model learns from English alone."]
    if words < LEAST_WORDS:
        return [
            f"The corpus has {words:,} words, and finding a field's words takes {LEAST_WORDS:,} at the least. "
            "With a list of words, use the `vocabulary` setting."
        ]
    if words < ENOUGH_WORDS:
        return [f"UNLOL was left out: learning a field's own shorthand takes {ENOUGH_WORDS:,} words."]
    return []


def _noisy_spellings(found: Survey, terms: Mapping[str, int], model: EnsembleModel) -> dict[str, int]:
    """The other spellings that the field uses more than once, and of which the model knows little."""
    stats = model.lexical.stats
    return {
        word: uses
        for word, uses in found.uses.most_common()
        if uses >= LEAST_SPELLING_USES
        and word not in terms
        and stats(word).size > COMMON_SIZE
        and stats(word).frequency < KNOWN_FREQUENCY
    }


def _new_spellings(before: Survey, after: Survey, model: EnsembleModel) -> dict[str, tuple[str, int]]:
    """The spellings that the model now corrects in most uses and did not before.

    A row that is passed back applies in any context, so no listed word gets one, nor a very short one.
    """
    found = {}
    for spelling, uses in after.uses.most_common():
        (form, chance), (old_form, old_chance) = after.likeliest(spelling), before.likeliest(spelling)
        is_new = chance >= model.threshold and (form != old_form or old_chance < model.threshold)
        if is_new and len(spelling) >= SHORTEST_TERM and not model.lexical.stats(spelling).listed:
            found[spelling] = form, uses
    return found

"""From a field's messages to an adapted model, and an account of what it learned."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from ...errors import UnlolError
from ...io.edited import Edited
from ...io.learned import Learned
from ...io.review_table import Reviewed
from ...methods.ensemble.channel import ChannelCandidates
from ...methods.ensemble.lexical import COMMON_SIZE
from ...methods.ensemble.method import Ensemble
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_own_words, with_vocabulary
from ...methods.shared.protocol import KEPT, Options
from ...resources.corrections import Corrections
from ...resources.store import Resources
from ...text.words import fold
from ..ensemble.examples import STANDARD, Example, example_of
from ..finishing.own_capitals import with_own_capitals
from .contexts import with_field, with_field_biases
from .holding import with_words_held
from .refining import refined_rankers, with_labels_counted
from .reviewed import corrections_in, saved_corrections, vouched_words
from .spellings import field_channel, with_new_entries
from .survey import Survey, english_lines, survey
from .terms import SHORTEST_TERM, find_terms, needs_no_protection

LEAST_WORDS, ENOUGH_WORDS = 5000, 100_000  # to learn anything from, and for UNLOL to learn spellings
LEAST_SPELLING_USES, KNOWN_FREQUENCY = 2, 3.0

logger = logging.getLogger("spacy_unlol")


@dataclass
class Adaptation:
    """`remarks` say what could not be learned, and why. `corrections` are those of the user's table."""

    resources: Resources
    learned: Learned
    lines: int
    words: int
    labelled: int
    remarks: list[str]
    corrections: Corrections = field(default_factory=Corrections)


def adapt(
    base: Resources,
    texts: Iterable[str],
    *,
    labelled: Sequence[Edited] = (),
    given: Learned | Reviewed | None = None,
    seed: int = 0,
) -> Adaptation:
    """Adapt the ensemble in `base`.

    given: A table of learned words, which replace those found; or a reviewed table, whose changes join them.
    """
    if EnsembleModel.FILE not in base.archive:
        raise UnlolError(
            "Only the ensemble of this release can be adapted, and this pipeline has none. "
            "Leave --pipeline out to start from the bundled model."
        )
    model = start = EnsembleModel.load(base)

    def method() -> Ensemble:
        return Ensemble(base, Options(), model)

    lines = english_lines(texts, model.lexical.vocab, base.tables.languages)
    corrections = corrections_in(given, base, lines.english)
    before = survey(lines.english, method(), "Reading the field's words")
    examples = [example_of(message, STANDARD) for message in labelled]
    remarks = _remarks(before.words, len(lines.english), lines.foreign)
    usable = before.words >= LEAST_WORDS and lines.foreign <= 4 * len(lines.english)
    terms, own = _field_words(before, model, examples, given, corrections, usable)
    if isinstance(given, Learned) and (unlisted := start.lexical.own_words - set(given.words)):
        remarks.append(
            f"The base pipeline's own words stay, {min(unlisted)!r} among them. To be rid of one, adapt the "
            "pipeline that it was made from."
        )
    counted = {word: uses for word, uses in terms.items() if usable and uses}
    channel, mean_contexts = None, None
    if usable:
        spellings = _noisy_spellings(before, terms, model)
        if before.words >= ENOUGH_WORDS and spellings:
            logger.info("Learning the field's spellings.")
            channel = field_channel(lines.english, terms, model.lexical.vocab, seed)
        model = with_field_biases(model, before)
        model, mean_contexts = with_field(model, lines.english, before, counted, spellings, seed)
        model = with_own_words(model, {word: 0 for word in own if word in counted})
        model = with_new_entries(
            model, method().lookup, list(spellings), channel or ChannelCandidates(base), mean_contexts
        )
    if uncounted := [word for word in own if word not in counted]:
        model = with_vocabulary(model, uncounted)
    after = survey(lines.english, method(), "Checking what was learned") if model is not start else before
    if usable:
        model, after = with_words_held(
            model, lines.english, before, after, partial(Ensemble, base, Options())
        )
    if examples:
        logger.info(f"Refining the rankers on {len(examples):,} labelled messages.")
        model = refined_rankers(model, method().lookup, examples, lines.english, seed)
        model, outdated = with_labels_counted(model, examples)
        model = with_new_entries(
            model, method().lookup, outdated, channel or ChannelCandidates(base), mean_contexts
        )
        after = survey(lines.english, method(), "Listing what was learned")
    resources = base.plus(model.files()) if model is not start else base
    resources = with_own_capitals(resources, lines.english, terms)
    saved = saved_corrections(base, corrections, given)
    if saved != Corrections.load(base):
        resources = resources.plus({Corrections.FILE: saved.to_bytes()})
    learned = _listed(own, _new_spellings(before, after, model), saved, before)
    return Adaptation(
        resources, learned, len(lines.english), before.words, len(examples), remarks, corrections
    )


def _field_words(
    found: Survey,
    model: EnsembleModel,
    examples: Sequence[Example],
    given: Learned | Reviewed | None,
    corrections: Corrections,
    usable: bool,
) -> tuple[dict[str, int], dict[str, int]]:
    """The field's terms with their uses, and those of them that become the model's own words, which never change."""
    terms = find_terms(found, model.lexical) if usable else {}
    for example in examples:
        for spelling, forms in example.labelled_spellings(()):
            if forms and KEPT not in forms:
                terms.pop(spelling, None)
    terms = {word: uses for word, uses in terms.items() if word not in corrections.forms}
    own = {word: uses for word, uses in terms.items() if not needs_no_protection(word, found, model.lexical)}
    if isinstance(given, Learned):
        terms = {word: uses for word, uses in terms.items() if word not in own}
        own = {word: found.uses[word] for word in given.words if " " not in word}
    else:
        own |= {word: found.uses[word] for word in vouched_words(corrections, model.lexical)}
    return terms | own, own


def _listed(
    words: dict[str, int], spellings: dict[str, tuple[str, int]], saved: Corrections, found: Survey
) -> Learned:
    """What was learned, with the user's corrections in place of what they overrule."""
    learned = Learned(dict(words), dict(spellings))
    for written, form in saved.forms.items():
        learned.words.pop(written, None)
        learned.spellings.pop(written, None)
        if fold(form) == written:
            learned.words[written] = found.uses[written]
        else:
            learned.spellings[written] = form, found.uses[written]
    return learned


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

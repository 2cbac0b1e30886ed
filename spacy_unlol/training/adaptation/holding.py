"""Seeing to it that adaptation makes no word of the field worse."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy.special import logit

from ...methods.ensemble.model import EnsembleModel
from ...methods.shared.protocol import Method
from ...resources.lexicon import EVERYDAY_SIZE
from ...text.parts import split_parts
from ...text.words import is_lengthened
from .survey import Survey, survey
from .terms import LEAST_USES, MOST_PER_USE, POSSIBLE_ERROR, is_known_error

CHANCE_RANGE = 0.02, 0.9999  # a survey records no chance far below the first, and log odds must be finite
HOLDING_ROUNDS, HOLDING_TOLERANCE = 5, 0.02


def with_words_held(
    model: EnsembleModel,
    lines: Sequence[str],
    before: Survey,
    after: Survey,
    method_of: Callable[[EnsembleModel], Method],
) -> tuple[EnsembleModel, Survey]:
    """The model, no readier than it was to change a word that may be the field's own, and its survey.

    Such a word is repeated, and too common beside its correction to pass for a slip. It was not proved a term, but
    that the field also has `offline` is no reason to think worse of `offlane`.
    """
    assert model.field_biases is not None
    lexical, biases = model.lexical, model.field_biases.copy()
    held = replace(model, field_biases=biases)

    def is_worse(word: str, found: Survey) -> bool:
        return found.chance(word) > max(before.chance(word) + HOLDING_TOLERANCE, POSSIBLE_ERROR)

    words = {
        word
        for word in after.changes
        if is_worse(word, after)
        and after.uses[word] >= max(LEAST_USES, MOST_PER_USE * after.uses_of(after.likeliest(word)[0]))
        and word in lexical.vocab.index
        and lexical.stats(word).size > EVERYDAY_SIZE
        and not (is_lengthened(word) or is_known_error(word, lexical))
    }
    changes, latest = after.changes.copy(), after
    # A mean of probabilities moves less than their log odds do, so one step may fall short.
    for _ in range(HOLDING_ROUNDS):
        if not words:
            break
        for word in words:
            old, new = logit(np.clip([before.chance(word), latest.chance(word)], *CHANCE_RANGE))
            biases[lexical.vocab.index[word]] += new - old
        lines = [line for line in lines if not words.isdisjoint(split_parts(line).keys)]
        latest = survey(lines, method_of(held), "Protecting the field's words")
        changes.update({word: latest.changes.get(word, defaultdict(float)) for word in words})
        words = {word for word in words if is_worse(word, latest)}
    return held, replace(after, changes=changes)

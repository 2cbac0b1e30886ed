"""From examples to the rows that the screener, the gate and the rankers are fitted on."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence

import numpy as np

from ...arrays import groups_of, spans
from ...methods.ensemble.context import gate_features
from ...methods.ensemble.entries import DROPPED, Entries, convention_block
from ...methods.ensemble.lookup import Lookup
from ...methods.ensemble.ranking import LOOKS, gated
from ...methods.ensemble.scorer import Block, Scorer, joined
from ...methods.ensemble.sites import Batch, Sites
from ...methods.shared.protocol import KEPT
from .examples import Example
from .fitting import Choices

MESSAGES_AT_ONCE = 2000
# A word that stays, and whose best form has log odds below the first number, is kept at the second's rate.
EASY_FOR_GATE, EASY_FOR_RANKER = (-4.0, 0.2), (-4.5, 0.4)


def screener_choices(
    examples: Sequence[Example], entries: Entries, numbers: Mapping[str, int], pairs: Container[str]
) -> Choices:
    """One group for each spelling under each convention. `numbers` finds a spelling's entry."""
    outcomes: defaultdict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for example in examples:
        for spelling, forms in example.sightings(pairs) if example.message.targets is None else ():
            number = numbers.get(spelling)
            if len(forms) == 1 and number is not None and entries.bounds[number] < entries.bounds[number + 1]:
                outcomes[number, example.convention][forms[0]] += example.weight  # type: ignore[assignment]
    chosen, conventions = np.array(list(outcomes), int).reshape(-1, 2).T
    rows, sizes = spans(entries.bounds[chosen], entries.bounds[chosen + 1])
    groups, counts = groups_of(sizes), list(outcomes.values())
    totals = np.array([sum(count.values()) for count in counts])
    right = (
        np.array([counts[g].get(form, 0) for g, form in zip(groups.tolist(), entries.forms[rows])])
        / totals[groups]
    )
    names, values = joined(
        [*entries.blocks(chosen[groups], rows), convention_block(conventions[groups], len(rows))]
    )
    keeping = 1 - np.bincount(groups, right, len(sizes))
    weights = np.minimum(totals, np.sqrt(totals))  # or the commonest words would be all that counts
    return Choices(names, values.astype(np.int8), right, sizes, keeping, np.ones(len(sizes)), weights, True)


def context_choices(
    examples: Sequence[Example], lookup: Lookup, gate: Scorer | None, rng: np.random.Generator
) -> list[Choices]:
    """The gate's rows, or given a gate the rankers'."""
    parts = []
    for convention in sorted({example.convention for example in examples}):
        own = [example for example in examples if example.convention == convention]
        for start in range(0, len(own), MESSAGES_AT_ONCE):
            some = own[start : start + MESSAGES_AT_ONCE]
            batch = Batch([example.message for example in some], lookup)
            if gate:
                sites, blocks = gated(batch, gate, convention)
                blocks += [block for look in LOOKS if blocks for block in look.features(batch, sites)]
            else:
                sites = batch.sites(convention)
                sites = sites.only(~sites.given[sites.groups])
                blocks = [gate_features(batch, sites, convention)] if len(sites.groups) else []
            if blocks:
                parts.append(_answered(some, batch, sites, joined(blocks), rng))
    return parts


def _answered(
    examples: Sequence[Example], batch: Batch, sites: Sites, features: Block, rng: np.random.Generator
) -> Choices:
    (names, values), groups = features, sites.groups
    owners, firsts = batch.locate(sites.firsts)
    widths = (sites.lasts - sites.firsts + 1).tolist()
    answers = [
        examples[owner].right_forms(first, width) for owner, first, width in zip(owners, firsts, widths)
    ]
    right = np.array([form in answers[g] for g, form in zip(groups.tolist(), sites.column("forms"))])
    offered = np.bincount(groups, right) > 0
    # Where the right form is not on offer, leaving the word alone does the least harm.
    keeping = (np.array([KEPT in forms for forms in answers]) | ~offered) & ~sites.given
    for_ranker = "gate: score" in names
    bar, rate = EASY_FOR_RANKER if for_ranker else EASY_FOR_GATE
    best = np.full(len(answers), DROPPED)
    np.maximum.at(best, groups, values[:, names.index("gate: score" if for_ranker else "screener: prior")])
    rates = np.where((best < bar) & ~offered, rate, 1.0)
    usable = (
        np.array([bool(forms) for forms in answers]) & (offered | keeping) & (rng.random(len(rates)) < rates)
    )
    weights = np.array([examples[owner].weight for owner in owners]) / rates
    sizes = np.bincount(groups)
    return Choices(names, values.astype(np.float16), right, sizes, keeping, ~sites.given, weights).only(
        usable
    )

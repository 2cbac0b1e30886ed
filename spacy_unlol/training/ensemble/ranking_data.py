"""From examples to the rows that the screener, the gate and the rankers are fitted on."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence

import numpy as np

from ...arrays import expand_ranges, groups_of
from ...methods.ensemble.candidate_table import CandidateTable
from ...methods.ensemble.context_features import gate_features, ranker_features
from ...methods.ensemble.generate import generate
from ...methods.ensemble.lookup import Lookup
from ...methods.ensemble.network import FeatureBlock, Network, joined
from ...methods.ensemble.prune import prune
from ...methods.ensemble.score import FEATURE_STAGES
from ...methods.ensemble.spelling_table import DROPPED, SpellingTable, convention_block
from ...methods.ensemble.token_batch import TokenBatch
from .answers import answers_in
from .examples import Example
from .fitting import RankingData

MESSAGES_AT_ONCE = 2000
# A word that stays, and whose best form has log odds below the first number, is kept at the second's rate.
EASY_FOR_GATE, EASY_FOR_RANKER = (-4.0, 0.2), (-4.5, 0.4)


def screener_data(
    examples: Sequence[Example], entries: SpellingTable, numbers: Mapping[str, int], pairs: Container[str]
) -> RankingData:
    """One group for each spelling under each convention. `numbers` finds a spelling's entry."""
    outcomes: defaultdict[tuple[int, int], Counter[str]] = defaultdict(Counter)
    for example in examples:
        for spelling, forms in example.labelled_spellings(pairs) if example.message.targets is None else ():
            number = numbers.get(spelling)
            if len(forms) == 1 and number is not None and entries.bounds[number] < entries.bounds[number + 1]:
                outcomes[number, example.convention][forms[0]] += example.weight  # type: ignore[assignment]
    chosen, conventions = np.array(list(outcomes), int).reshape(-1, 2).T
    rows, sizes = expand_ranges(entries.bounds[chosen], entries.bounds[chosen + 1])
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
    return RankingData(
        names, values.astype(np.int8), right, sizes, keeping, np.ones(len(sizes)), weights, True
    )


def context_data(
    examples: Sequence[Example], lookup: Lookup, gate: Network | None, rng: np.random.Generator
) -> list[RankingData]:
    """The gate's rows, or given a gate the rankers'."""
    parts = []
    for convention in sorted({example.convention for example in examples}):
        own = [example for example in examples if example.convention == convention]
        for start in range(0, len(own), MESSAGES_AT_ONCE):
            some = own[start : start + MESSAGES_AT_ONCE]
            table = generate(TokenBatch([example.message for example in some], lookup), convention)
            table = prune(table, gate, lookup.width) if gate else table.only(~table.is_target[table.groups])
            if len(table):
                parts.append(
                    _answered(
                        some, table, joined(_ranker_blocks(table)) if gate else gate_features(table), rng
                    )
                )
    return parts


def _ranker_blocks(table: CandidateTable) -> list[FeatureBlock]:
    return [*ranker_features(table), *(block for stage in FEATURE_STAGES for block in stage.features(table))]


def _answered(
    examples: Sequence[Example], table: CandidateTable, features: FeatureBlock, rng: np.random.Generator
) -> RankingData:
    (names, values), groups, answers = features, table.groups, answers_in(table, examples)
    for_ranker = "gate: score" in names
    bar, rate = EASY_FOR_RANKER if for_ranker else EASY_FOR_GATE
    best = np.full(len(table.firsts), DROPPED)
    np.maximum.at(best, groups, values[:, names.index("gate: score" if for_ranker else "screener: prior")])
    rates = np.where((best < bar) & (np.bincount(groups, answers.right) == 0), rate, 1.0)
    of_spans = np.bincount(groups), answers.keeping, ~table.is_target, answers.weights / rates
    data = RankingData(names, values.astype(np.float16), answers.right, *of_spans)
    return data.only((answers.weights > 0) & (rng.random(len(rates)) < rates))

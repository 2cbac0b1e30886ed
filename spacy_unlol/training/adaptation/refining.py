"""Refining the rankers on a user's labelled messages, without their forgetting the rest."""

import random
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...io.edited import Edited
from ...methods import CONVENTIONS
from ...methods.ensemble.labels import Labels
from ...methods.ensemble.lookup import Lookup
from ...methods.ensemble.model import EnsembleModel
from ...methods.shared.protocol import KEPT
from ..ensemble.examples import STANDARD, Example, count_answers, example_of
from ..ensemble.fitting import RankingData, Schedule, fit
from ..ensemble.ranking_data import context_data

SCHEDULE = Schedule((), 6, 0.0, 0.0005)
REHEARSED_LINES, REHEARSAL_WEIGHT = 4000, 0.25
DOUBTFUL_PERCENT, WELL_LABELLED = 10, 30
LABEL_WEIGHT = 3  # of a user's label among the counts, since it speaks for the user's own text


def refined_rankers(
    model: EnsembleModel, lookup: Lookup, examples: Sequence[Example], lines: Sequence[str], seed: int
) -> EnsembleModel:
    """Each ranker learns the labels, while on other lines it is held to the answers that it gave before."""
    rng = np.random.default_rng(seed)
    labelled = [part for part in context_data(examples, lookup, model.gate, rng) if len(part.sizes)]
    if not labelled:
        return model
    others = random.Random(seed).sample(lines, min(len(lines), REHEARSED_LINES))
    rehearsed = context_data(
        [example_of(Edited(line), None, REHEARSAL_WEIGHT) for line in others], lookup, model.gate, rng
    )
    refined = []
    for ranker in model.rankers[CONVENTIONS[STANDARD]]:
        parts = [part.softened(ranker) for part in labelled]
        parts += [part.taught_by([ranker]) for part in rehearsed if len(part.sizes)]
        refined.append(fit(RankingData.joined(parts).seeing(ranker.groups), SCHEDULE, seed, start=ranker))
    return replace(model, rankers={**model.rankers, CONVENTIONS[STANDARD]: refined})


def with_labels_counted(model: EnsembleModel, examples: Sequence[Example]) -> tuple[EnsembleModel, list[str]]:
    """The model with the user's labels among its counts, and the spellings whose entries that puts out of date."""
    old, vocab = model.lexical.labels, model.lexical.vocab
    label_counts: Counter = count_answers(examples, ())
    added = Labels.of({key: LABEL_WEIGHT * count for key, count in label_counts.items()}, vocab)
    forms = {spelling: dict(own) for spelling, own in old.forms.items()}
    for spelling, own in added.forms.items():
        for form, counts in own.items():
            before = forms.setdefault(spelling, {}).get(form, [0] * len(counts))
            forms[spelling][form] = [a + b for a, b in zip(before, counts)]
    kept = np.minimum(old.kept.astype(int) + added.kept, np.iinfo(old.kept.dtype).max).astype(old.kept.dtype)
    outdated = {
        spelling
        for _, spelling, form in label_counts
        if spelling in vocab.index
        and (form != KEPT or model.table.chances[vocab.index[spelling]] > DOUBTFUL_PERCENT)
        # A few more labels tell nothing new about a word that has many.
        and sum(counts[STANDARD] for counts in old.totals(spelling)) < WELL_LABELLED
    }
    return replace(model, lexical=replace(model.lexical, labels=Labels(vocab, kept, forms))), sorted(outdated)

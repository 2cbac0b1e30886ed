"""Training the screener and the ranker, and working out the lexicon's entries."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...arrays import group_bounds, groups_of, spans
from ...errors import UnlolError
from ...io.labelled import Labelled
from ...resources.lexicon import Status
from ...resources.store import Resources
from ..shared.label_counts import count_labels
from ..shared.protocol import KEPT
from .context import SYNTHETIC, Site
from .entries import PLAIN, Described, Entry, EntryTable, describe, screen
from .lessons import Lesson, labelled_lessons, synthetic_lessons, unlabelled_lessons
from .method import QUERIES_AT_ONCE, Ensemble, EnsembleModel
from .network import Choices, Ranker, Recipe
from .settings import EnsembleSettings
from .sites import site_rows
from .sources import Query, Sources, Tables

SCREENER = Recipe(networks=1, hidden=(48,), epochs=6, dropout=0.05)
STUDENT = Recipe(networks=1, hidden=(96, 48), epochs=20, dropout=0.0)
MESSAGES_AT_ONCE = 4000


def train(
    resources: Resources,
    labelled: Sequence[Labelled],
    held_out: Iterable[str],
    unlabelled: Iterable[str],
    settings: EnsembleSettings,
) -> EnsembleModel:
    """`held_out` is text that no count has seen, to make synthetic messages from. `unlabelled` is for distilling."""
    memory = count_labels(labelled)
    if not any(form for forms in memory.values() for form in forms):
        raise UnlolError("The labelled data changes no word, so there is nothing to learn. Check its format.")
    word_tables = Tables.current(settings)
    sources = Sources(resources, memory, word_tables, settings)
    lessons = labelled_lessons(labelled, sources) + synthetic_lessons(held_out, sources)
    extra = unlabelled_lessons(unlabelled, sources) if settings.networks > 1 else []
    queries = list({query: None for lesson in lessons + extra for _, _, query, _ in lesson.cases})
    described = _describe_all(queries, sources)
    screener = Ranker.fit(_screener_choices(lessons, queries, described), SCREENER, settings.seed)
    entries = dict(zip(queries, screen(queries, described, screener)))
    choices, context_names = _ranker_choices(lessons, entries, described.names, sources)
    names = described.names + context_names
    ranker = Ranker.fit(
        choices, Recipe(settings.networks, settings.hidden, settings.epochs, settings.dropout), settings.seed
    )
    if settings.networks > 1:
        inputs, _ = _ranker_choices(lessons + extra, entries, described.names, sources)
        ranker = _distil(ranker, inputs, names.index(SYNTHETIC), settings)
    threshold = 0.5 if settings.threshold is None else settings.threshold
    return EnsembleModel(settings, threshold, names, memory, word_tables, screener, ranker, None)


def _distil(teacher: Ranker, data: Choices, norm_column: int, settings: EnsembleSettings) -> Ranker:
    """One network that answers as the average of several does, at each norm that is asked for in use."""
    owners = groups_of(np.diff(data.starts))
    if settings.synthetic_weight:
        norms = np.random.default_rng(settings.seed).choice([0, 0, 0, settings.leaning, 1], len(data.weights))
        data.features[:, norm_column] = norms[owners]
    return Ranker.fit(
        data._replace(truths=teacher.probabilities(data.features, owners)), STUDENT, settings.seed
    )


def tabulate(method: Ensemble) -> EntryTable:
    """Entries for the words that the corpus, the labels or the tables have. Other lexicon words count as plain."""
    lexicon, sources = method.resources.lexicon, method.sources
    attested = ((lexicon.counts > 0) & (lexicon.status != Status.CLASS)).tolist()
    words = [
        w for w, seen in zip(lexicon.words, attested) if seen or w in sources.memory or w in sources.shorthand
    ]
    entries = {word: entry for word, entry in zip(words, method.work_out(words)) if entry is not PLAIN}
    return EntryTable.of(entries, len(method.model.screener.means))


def _describe_all(queries: list[Query], sources: Sources) -> Described:
    starts = range(0, len(queries), QUERIES_AT_ONCE)
    batches = (queries[start : start + QUERIES_AT_ONCE] for start in starts)
    parts = [describe(batch, sources.offers(batch), sources) for batch in batches]
    return Described(
        parts[0].names,
        np.concatenate([part.owners + start for part, start in zip(parts, starts)]),
        [form for part in parts for form in part.forms],
        np.concatenate([part.features for part in parts]),
    )


def _screener_choices(lessons: list[Lesson], queries: list[Query], described: Described) -> Choices:
    rows = {
        (queries[owner], form): row
        for row, (owner, form) in enumerate(zip(described.owners.tolist(), described.forms))
    }
    right = np.zeros(len(described.forms))
    for lesson in lessons:
        for _, _, query, form in lesson.cases:
            if (query, form) in rows or not query.wide:
                right[rows.get((query, form), rows[query, KEPT])] += lesson.weight
    totals = np.bincount(described.owners, right)
    starts = group_bounds(described.owners, len(queries))
    # A wide query was only asked because its word changes, which would teach that all words do.
    usable = (np.diff(starts) > 1) & ~np.array([query.wide for query in queries])
    return Choices(
        described.features,
        starts,
        right / np.maximum(totals, 1e-9)[described.owners],
        np.sqrt(totals) * usable,
    )


def _ranker_choices(
    lessons: list[Lesson], entries: dict[Query, Entry], type_names: list[str], sources: Sources
) -> tuple[Choices, list[str]]:
    features, sizes, truths, weights = [], [], [], []
    for start in range(0, len(lessons), MESSAGES_AT_ONCE):
        batch = lessons[start : start + MESSAGES_AT_ONCE]
        found = [
            (Site(number, index, width, entries[query]), form)
            for number, lesson in enumerate(batch)
            for index, width, query, form in lesson.cases
            if entries[query] is not PLAIN
        ]
        if not found:
            continue
        rows, owners, names = site_rows(
            [lesson.message for lesson in batch],
            [site for site, _ in found],
            sources,
        )
        columns = dict(zip(type_names + names, rows.T))
        columns[SYNTHETIC][:] = np.array([batch[site.message].synthetic for site, _ in found])[owners]
        bounds = group_bounds(owners, len(found))
        doubted = _doubted(columns, owners)
        used = []
        for number, (site, form) in enumerate(found):
            lesson, forms = batch[site.message], site.entry.forms
            given = lesson.message.targets is not None
            # Where the right form is not on offer, leaving the word alone does the least harm.
            answer = forms.index(form) if form in forms else 0
            if (given and not answer) or (lesson.synthetic and not answer and (form or doubted[number])):
                continue
            used.append((bounds[number] + given, bounds[number + 1]))
            truths += [position == answer for position in range(given, len(forms))]
            weights.append(lesson.weight)
        chosen, chosen_sizes = spans(*np.array(used, int).reshape(-1, 2).T)
        features.append(rows[chosen])
        sizes.append(chosen_sizes)
    if not weights:
        raise UnlolError("No labelled word has a candidate. Train on a larger corpus, or give more labels.")
    starts = np.cumsum(np.concatenate([[0], *sizes]))
    return Choices(np.concatenate(features), starts, np.array(truths, float), np.array(weights)), names


def _doubted(columns: dict[str, np.ndarray], owners: np.ndarray) -> np.ndarray:
    """Sites that a well-formed message cannot vouch for: `congrats`, or `its` where `it's` fits better."""

    def column(name: str) -> np.ndarray:
        return columns.get(name, np.zeros(len(owners)))

    gain = column("language model: left gain") + column("language model: right gain")
    fits_better = (column("language model: over kept") > 0) & (gain > 0)
    attested = column("tables: listed") + column("labels: seen") > 0
    usually_changed = (column("labels: seen share") > 0.3) & (column("word: list size") > 0.3)
    doubts = (attested & fits_better) | (
        usually_changed & (gain > -2) & (column("word: one letter") + column("case: lone_capital") == 0)
    )
    return np.bincount(owners, doubts & (column("word: kept") + column("strings: regional") == 0)) > 0

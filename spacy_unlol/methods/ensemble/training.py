"""Training the screener and the ranker, and working out the lexicon's entries."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...candidates.retrieval import spans
from ...corpus.labelled import Labelled
from ...errors import UnlolError
from ...lexicon import Status
from ..base import Message, Resources
from ..memory import KEPT, gold_changes, remember, sightings
from .context import Site
from .entries import PLAIN, Described, Entry, EntryTable, describe, screen
from .method import QUERIES_AT_ONCE, Ensemble, EnsembleModel
from .network import Choices, Ranker
from .settings import EnsembleSettings
from .sites import places, site_rows
from .sources import Query, Sources
from .synthetic import Noise

SCREENER_HIDDEN, SCREENER_EPOCHS = (48,), 12
GIVEN_WEIGHT = 0.5  # of the copies that teach ranking when the words to change are given
MESSAGES_AT_ONCE = 4000


class Lesson(NamedTuple):
    """A training message, with the query and right form of each of its places."""

    message: Message
    cases: list[tuple[int, int, Query, str]]
    weight: float
    synthetic: bool


def train(resources: Resources, labelled: Sequence[Labelled], held_out: Iterable[str], settings: EnsembleSettings) -> EnsembleModel:
    """`held_out` is corpus text that the language model has not seen, to make synthetic messages from."""
    memory = remember(labelled)
    if not any(form for forms in memory.values() for form in forms):
        raise UnlolError("The labelled data changes no word, so there is nothing to learn. Check its format.")
    sources = Sources(resources, memory, settings)
    lessons = _lessons(labelled, held_out, sources)
    queries = list({query: None for lesson in lessons for _, _, query, _ in lesson.cases})
    described = _describe_all(queries, sources)
    screener = Ranker.fit(
        _screener_choices(lessons, queries, described),
        networks=1, hidden=SCREENER_HIDDEN, epochs=SCREENER_EPOCHS, dropout=0.05, seed=settings.seed,
    )  # fmt: skip
    choices, context_names = _ranker_choices(lessons, dict(zip(queries, screen(queries, described, screener))), described.names, sources)
    ranker = Ranker.fit(
        choices,
        networks=settings.networks, hidden=settings.hidden, epochs=settings.epochs, dropout=settings.dropout, seed=settings.seed,
    )  # fmt: skip
    return EnsembleModel(settings, settings.threshold or 0.5, described.names + context_names, memory, screener, ranker, None)


def tabulate(method: Ensemble) -> EntryTable:
    """Entries for the words that the corpus, the labels or the tables have. Other lexicon words count as plain."""
    lexicon, sources = method.resources.lexicon, method.sources
    attested = ((lexicon.counts > 0) & (lexicon.status != Status.CLASS)).tolist()
    words = [w for w, seen in zip(lexicon.words, attested) if seen or w in sources.memory or w in sources.shorthand]
    entries = {word: entry for word, entry in zip(words, method.work_out(words)) if entry is not PLAIN}
    return EntryTable.of(entries, len(method.model.screener.means))


def _lessons(labelled: Sequence[Labelled], held_out: Iterable[str], sources: Sources) -> list[Lesson]:
    lessons = []
    for message in labelled:
        own: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for spelling, form in sightings(message):
            own[spelling][form] += 1
        # Users bring both cased and lower-cased text.
        for words in (message.words, [word.lower() for word in message.words]):
            lessons.append(_lesson(message._replace(words=words), own, 0.5, sources))
            if message.changed:
                lessons.append(_lesson(message._replace(words=words), own, 0.5 * GIVEN_WEIGHT, sources, given=True))
    if weight := sources.settings.synthetic_weight:
        for message in Noise(sources, sources.settings.seed).messages(held_out):
            lessons.append(_lesson(message, {}, weight, sources)._replace(synthetic=True))
    return lessons


def _lesson(labelled: Labelled, own: dict[str, Counter[str]], weight: float, sources: Sources, given: bool = False) -> Lesson:
    message, changes = Message.of(labelled.words), gold_changes(labelled)
    message.targets = frozenset(labelled.changed) if given else None
    cases = [
        (i, width, Query(spelling, tuple(sorted(own.get(spelling, Counter()).items())), given), changes.get((i, width), KEPT))
        for i, width, spelling in places(message, sources.resources.lexicon.standard)
    ]
    return Lesson(message, cases, weight, False)


def _describe_all(queries: list[Query], sources: Sources) -> Described:
    starts = range(0, len(queries), QUERIES_AT_ONCE)
    parts = [describe(queries[start : start + QUERIES_AT_ONCE], sources) for start in starts]
    return Described(
        parts[0].names,
        np.concatenate([part.owners + start for part, start in zip(parts, starts)]),
        [form for part in parts for form in part.forms],
        np.concatenate([part.features for part in parts]),
    )


def _screener_choices(lessons: list[Lesson], queries: list[Query], described: Described) -> Choices:
    rows = {(queries[owner], form): row for row, (owner, form) in enumerate(zip(described.owners.tolist(), described.forms))}
    right = np.zeros(len(described.forms))
    for lesson in lessons:
        for _, _, query, form in lesson.cases:
            if (query, form) in rows or not query.wide:
                right[rows.get((query, form), rows[query, KEPT])] += lesson.weight
    totals = np.bincount(described.owners, right)
    starts = np.searchsorted(described.owners, np.arange(len(queries) + 1))
    # A wide query was only asked because its word changes, which would teach that all words do.
    usable = (np.diff(starts) > 1) & ~np.array([query.wide for query in queries])
    return Choices(described.features, starts, right / np.maximum(totals, 1e-9)[described.owners], np.sqrt(totals) * usable)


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
        rows, owners, names = site_rows([lesson.message for lesson in batch], [site for site, _ in found], sources.resources, sources.settings.without)
        columns = dict(zip(type_names + names, rows.T))
        bounds = np.searchsorted(owners, np.arange(len(found) + 1))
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
    """Sites whose word a well-formed message may still have wrong: `its` where `it's` fits better."""
    zeros = np.zeros(len(owners))
    attested = columns.get("tables: listed", zeros) + columns.get("labels: seen", zeros) + columns["word: two words"] > 0
    fits = columns.get("language model: over kept", zeros + 1) > 0
    mostly_changed = columns.get("labels: seen share", zeros) > 0.5
    regional = columns.get("strings: regional", zeros) > 0
    return np.bincount(owners, (columns["word: kept"] == 0) & ((attested & fits) | regional | (mostly_changed & (columns.get("language model: over kept", zeros) > -2)))) > 0

"""The (written, standard) pairs that training considers, with their pooled context."""

import numpy as np

from ...arrays import flatten_rows, group_bounds, ranks_within, top_columns
from ...candidates.retrieval import SCAN_BATCH, Retriever, Spellings
from ...candidates.similarity import contractor_similarity
from ...progress import progress
from ...resources.lexicon import Lexicon, Status
from ...resources.shards import Shards
from ...resources.store import Resources
from ...text.words import BEGIN, END
from .features import KEPT_NUMBER, RANK_BINS, Pairs, context_evidence
from .settings import ChannelSettings

WIDE_SHORTLIST = 55
NEIGHBOURS, NEIGHBOUR_MIN_COUNT = 10, 15
CONTEXTS_PER_WORD = 50
CONTEXT_FLOOR = np.exp(-4)  # bounds what one odd message can cost a candidate
# Real words that stand for others (`wit`, `cant`) are short and frequent. They get rows too, untrained.
REAL_WORD_MIN_COUNT, REAL_WORD_MAX_LENGTH = 30, 6


def _written_ids(lexicon: Lexicon) -> np.ndarray:
    short = np.array([len(word) <= REAL_WORD_MAX_LENGTH for word in lexicon.words])
    real = short & (lexicon.counts >= REAL_WORD_MIN_COUNT) & (lexicon.status != Status.CLASS)
    return np.flatnonzero(real | ((lexicon.status == Status.NOISY) & (lexicon.counts > 0)))


def build_pairs(resources: Resources, shards: Shards, settings: ChannelSettings) -> Pairs:
    """Pair each of the corpus's noisy or short and frequent words with its best standard words."""
    lexicon, retriever = resources.lexicon, Retriever.load(resources)
    ids = _written_ids(lexicon)
    written = Spellings([lexicon.words[i] for i in ids])
    groups, form_numbers = shortlist(written, resources, settings, WIDE_SHORTLIST)
    if "context" in settings.features:
        groups, form_numbers = _merged((groups, form_numbers), _neighbours(ids, resources))
    other = lexicon.standard_ids[form_numbers] != ids[groups]
    pairs = Pairs(written, groups[other], form_numbers[other], np.zeros(other.sum(), np.float32))
    if "strings" in settings.features:
        merit = written.compare(pairs.groups, retriever.standard, pairs.form_numbers).closeness
        merit += retriever.prior[pairs.form_numbers]
    else:
        merit = -np.arange(len(pairs.groups), dtype=float)
    if "context" in settings.features:
        pairs.pooled = _pooled_context(pairs, ids, resources, shards, settings.seed)
        merit += context_evidence(pairs, settings, resources)
    pairs = pairs.take(np.flatnonzero(ranks_within(pairs.groups, merit) < settings.shortlist))
    return with_keep_rows(pairs) if settings.keeps else pairs


def shortlist(
    written: Spellings, resources: Resources, settings: ChannelSettings, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """A full scan: by the string features if the model has them, else by the paper's similarity."""
    if "strings" in settings.features:
        return Retriever.load(resources).scan(written, count)
    standard, words = Retriever.load(resources).standard.words.tolist(), written.words.tolist()
    prior = settings.shortlist_frequency * Retriever.load(resources).prior
    found = [np.zeros((0, min(settings.shortlist, len(standard))), np.int64)]
    for start in range(0, len(words), SCAN_BATCH):
        similarity = contractor_similarity(words[start : start + SCAN_BATCH], standard, all_pairs=True)
        found.append(top_columns(similarity + prior, settings.shortlist))
    return flatten_rows(np.concatenate(found))


def with_keep_rows(pairs: Pairs) -> Pairs:
    """The pairs, with a first row for each written word in which it stays as it is."""
    count = len(pairs.written.words)
    groups = np.concatenate([np.arange(count), pairs.groups])
    form_numbers = np.concatenate([np.full(count, KEPT_NUMBER), pairs.form_numbers])
    pooled = np.concatenate([np.zeros(count, np.float32), pairs.pooled])
    return Pairs(pairs.written, groups, form_numbers, pooled).take(np.argsort(groups, kind="stable"))


def rank_cutoffs(noisy: list[str], resources: Resources) -> np.ndarray:
    """For each standard word, the similarity of its 5th, 10th, ... most similar noisy word."""
    standard = Retriever.load(resources).standard.words.tolist()
    places = np.minimum(RANK_BINS, len(noisy)) - 1
    cutoffs = []
    for start in range(0, len(standard), 4 * SCAN_BATCH):
        similarity = contractor_similarity(standard[start : start + 4 * SCAN_BATCH], noisy, all_pairs=True)
        nearest = np.partition(-similarity, places[-1], axis=1)[:, : places[-1] + 1]
        cutoffs.append(-np.sort(nearest, axis=1)[:, places])
    return np.concatenate(cutoffs)


def _merged(*parts: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    return np.divmod(
        np.unique(np.concatenate([(groups << 32) + form_numbers for groups, form_numbers in parts])), 1 << 32
    )


def _neighbours(ids: np.ndarray, resources: Resources) -> tuple[np.ndarray, np.ndarray]:
    lexicon, vectors = resources.lexicon, resources.vectors
    standard = vectors.rows(lexicon.standard_ids[lexicon.counts[lexicon.standard_ids] >= NEIGHBOUR_MIN_COUNT])
    frequent = np.flatnonzero(lexicon.counts[ids] >= NEIGHBOUR_MIN_COUNT)
    if not len(frequent) or not len(standard):
        return frequent[:0], frequent[:0]
    batches = np.array_split(frequent, len(frequent) // 1000 + 1)
    best = np.concatenate([top_columns(vectors.rows(ids[b]) @ standard.T, NEIGHBOURS) for b in batches])
    return np.repeat(frequent, best.shape[1]), best.ravel()


def _pooled_context(
    pairs: Pairs, ids: np.ndarray, resources: Resources, shards: Shards, seed: int
) -> np.ndarray:
    """How much better a standard word fits a written word's contexts than keeping the word does."""
    lexicon, lm = resources.lexicon, resources.lm
    contexts = _sample_contexts(ids, lexicon, shards, np.random.default_rng(seed))
    tokens = np.array([lexicon.lm_token(word) for word in lexicon.words], object)
    forms = Retriever.load(resources).standard.words[pairs.form_numbers]
    row_starts = group_bounds(pairs.groups, len(ids))
    context_starts = np.searchsorted(contexts[:, 2], ids), np.searchsorted(contexts[:, 2], ids, "right")
    pooled = np.zeros(len(forms), np.float32)
    for group in progress(range(len(ids)), "Pooling contexts"):
        rows = slice(row_starts[group], row_starts[group + 1])
        options = [tokens[ids[group]], *forms[rows]]
        fits = []
        for far, left, _, right, beyond in tokens[
            contexts[context_starts[0][group] : context_starts[1][group]]
        ]:
            history = [left] if far == BEGIN else [] if left == BEGIN else [far, left]
            state = lm.advance(lm.start if len(history) < 2 else lm.no_context, history)[1]
            fits.append(lm.in_gap(state, options, [right] if right == END else [right, beyond]))
        if fits and len(options) > 1:
            gains = np.array(fits) - lm.alternatives(lm.no_context, options)
            ratios = np.exp(gains - gains.max(axis=1, keepdims=True))
            evidence = np.log(CONTEXT_FLOOR + ratios / ratios.mean(axis=1, keepdims=True)).sum(axis=0)
            pooled[rows] = (evidence[1:] - evidence[0]) / (len(fits) + 5)
    return pooled


def _sample_contexts(
    ids: np.ndarray, lexicon: Lexicon, shards: Shards, rng: np.random.Generator
) -> np.ndarray:
    """Rows of five word ids around about 50 tokens of each word, sorted by the middle one."""
    chances = np.zeros(len(lexicon.words))
    chances[ids] = CONTEXTS_PER_WORD / lexicon.counts[ids]
    windows = []
    for shard in shards:
        positions = np.flatnonzero(rng.random(len(shard)) < chances[shard])
        windows.append(shard.take(positions[:, None] + np.arange(-2, 3), mode="wrap"))
    contexts = np.concatenate(windows)
    return contexts[np.argsort(contexts[:, 2], kind="stable")]

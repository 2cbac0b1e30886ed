"""Gathering what the ensemble knows of words, and describing every spelling that its table will hold."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...candidates.edit_costs import EditCosts
from ...candidates.near import NearIndex
from ...en import tables
from ...en.patterns import ALWAYS_EXPANDED, CLITICS, ONE_LETTER_WORDS
from ...methods.ensemble.candidate_lists import FOR_UNSEEN, CandidateList, candidate_lists
from ...methods.ensemble.channel import ChannelCandidates
from ...methods.ensemble.labels import Labels
from ...methods.ensemble.lexical import FREQUENCY_WEIGHT, LexicalResources, Search, WrittenTables
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.ensemble.spelling_table import SPELLINGS_AT_ONCE, Featurized, featurize
from ...methods.shared.method_file import joined
from ...methods.shared.protocol import KEPT
from ...progress import progress
from ...resources.cloze_model import ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from ...resources.general_frequencies import GeneralFrequencies
from ...resources.letters import LetterModel
from ...resources.lexicon import Kind
from ...resources.ngrams import Ngrams, ngram_codes
from ...resources.store import Resources
from .examples import TYPOS

# The least count at which a word may be offered: by its list size, if a further list has it, and if none has.
LEAST_COUNTS = {35: 0, 50: 1, 60: 3, 70: 3}
LEAST_POSSESSIVE_COUNT, LEAST_LISTED_COUNT, LEAST_UNLISTED_COUNT = 20, 3, 50
LEAST_JOINED_COUNT, FREQUENT_JOINED_COUNT = 5, 200

SEARCH = Search(neighbours=4, moves_spaces=True, keeps_negation=True)
SHORTEST_HALF = 3

SpellingLabelCounts = Counter[tuple[int, str, str]]


def gather_resources(
    resources: Resources,
    label_counts: SpellingLabelCounts,
    typo_pairs: Iterable[tuple[str, str]],
    settings: EnsembleSettings,
) -> LexicalResources:
    """`resources` has the context model's files. `typo_pairs` are (written, form), and teach only edit costs."""
    vocab = resources.get(CorpusVocabulary.FILE, CorpusVocabulary.from_bytes)
    labels = Labels.of(label_counts, vocab)
    own = WrittenTables({}, {}, [], [])
    if settings.tables:
        expanded = tables.acronyms() if settings.acronyms else ALWAYS_EXPANDED
        own = WrittenTables(
            joined(tables.shorthand(), verb_spellings(vocab)),
            tables.acronyms(),
            sorted(expanded),
            sorted(tables.new_words()),
        )
    changes = [key for key in label_counts if key[2] != KEPT]
    pair_sets = [
        [(written, form) for s, written, form in changes if (s == TYPOS) == typos] for typos in (True, False)
    ]
    general = (
        {word: uses for word, (uses, _) in tables.general_words().items()} if settings.general_words else {}
    )
    counts = _offered_words(vocab, labels, set(own.new_words), general)
    return LexicalResources(
        vocab,
        resources.get(Ngrams.FILE, Ngrams.from_bytes),
        resources.get(ClozeModel.FILE, ClozeModel.from_bytes),
        labels,
        own,
        EditCosts.learn([[*pair_sets[0], *typo_pairs], pair_sets[1]]),
        LetterModel.of([word for word in counts if vocab.kinds[vocab.index[word]] == Kind.WORD]),
        NearIndex.build({word: FREQUENCY_WEIGHT * math.log1p(count) for word, count in counts.items()}),
        search=SEARCH,
        general=GeneralFrequencies.of(general) if general else None,
    )


def verb_spellings(vocab: CorpusVocabulary) -> dict[str, list[str]]:
    """The table of misformed verbs, without those that are words of their own, as `singed` is."""
    verbs = tables.verb_spellings()
    return {word: verbs[word] for word, size in zip(verbs, vocab.sizes[vocab.ids([*verbs])]) if size > 50}


def _offered_words(
    vocab: CorpusVocabulary, labels: Labels, new_words: set[str], general: Mapping[str, float]
) -> dict[str, float]:
    """The words that the index may find, with their counts.

    They are those that a list or their frequency vouches for, and the labels keep. A listed word that the corpus
    hardly has is counted by its `general` uses in a billion words.
    """
    words = {}
    columns = (vocab.counts, vocab.sizes, vocab.kinds, vocab.flags)
    for word, count, size, kind, flags in zip(vocab.tokens, *(column.tolist() for column in columns)):
        if not flags & Flag.WORD.value or not word.replace("'", "").isalpha() or word in CLITICS:
            continue
        least = next(
            (n for bar, n in LEAST_COUNTS.items() if size <= bar and kind != Kind.ABBREVIATION), None
        )
        if listed := flags > Flag.WORD.value or word in new_words or kind != Kind.UNLISTED:
            count = max(count, general.get(word, 0) * vocab.total / 1e9)
        if least is None:
            least = LEAST_LISTED_COUNT if listed else LEAST_UNLISTED_COUNT
        shortest = 2 if size <= 35 else 3 if size <= 60 else 4
        if count >= max(least, LEAST_POSSESSIVE_COUNT * word.endswith("'s")) and (
            len(word) >= shortest or word in ONE_LETTER_WORDS
        ):
            kept, changed = labels.totals(word)
            if size <= 20 or sum(changed) <= sum(kept) + (size <= 60) * 3:
                words[word] = count
    return words


def pair_spellings(lexical: LexicalResources) -> list[str]:
    """Pairs of words that may be one word with a needless space, in the order of their codes."""
    vocab = lexical.vocab
    halves = {
        (vocab.index[first], vocab.index[second]): vocab.counts.item(vocab.index[word])
        for word in lexical.near.words
        if lexical.stats(word).listed
        for bare in [word.replace("'", "")]
        for first, second in ((bare[:i], bare[i:]) for i in range(1, len(bare)))
        if first in vocab.index and second in vocab.index
    }
    firsts, seconds = np.array(list(halves), int).reshape(-1, 2).T
    codes = ngram_codes(firsts, seconds)
    odd = np.maximum(vocab.sizes[firsts], vocab.sizes[seconds]) > 35
    wanted = (lexical.ngrams.log_counts(codes) > 0) | (
        np.array([*halves.values()]) >= FREQUENT_JOINED_COUNT * (1 + 9 * odd)
    )
    # Any compound of two common words may be written apart.
    lengths = np.array([*map(len, vocab.tokens)])
    wanted &= np.array([*halves.values()]) >= LEAST_JOINED_COUNT
    wanted |= ~odd & (np.minimum(lengths[firsts], lengths[seconds]) >= SHORTEST_HALF)
    pairs = set(zip(firsts[wanted].tolist(), seconds[wanted].tolist()))
    labelled = (spelling.split() for spelling in lexical.labels.forms if " " in spelling)
    pairs |= {(vocab.index[a], vocab.index[b]) for a, b in labelled if a in vocab.index and b in vocab.index}
    return [f"{vocab.tokens[first]} {vocab.tokens[second]}" for first, second in sorted(pairs)]


def featurize_all(
    spellings: Sequence[str], lexical: LexicalResources, channel: ChannelCandidates, mean_contexts: np.ndarray
) -> Featurized:
    """The spellings that have a candidate. As in use, UNLOL has no say about a word that the corpus lacks."""
    lists: list[CandidateList] = []
    for start in progress(range(0, len(spellings), SPELLINGS_AT_ONCE), "Finding candidates"):
        some = spellings[start : start + SPELLINGS_AT_ONCE]
        known = [spelling for spelling in some if spelling in lexical.vocab.index]
        unseen = [spelling for spelling in some if spelling not in lexical.vocab.index]
        lists += candidate_lists(known, lexical, channel.about(known, full_scan=False)) if known else []
        lists += candidate_lists(unseen, lexical, reach=FOR_UNSEEN)
    return featurize([candidates for candidates in lists if candidates.forms], lexical, mean_contexts)

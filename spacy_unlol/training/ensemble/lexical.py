"""Gathering what the ensemble knows of words, and describing every spelling that its table will hold."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ...candidates.edit_costs import EditCosts
from ...candidates.near import NearIndex
from ...en import tables
from ...en.patterns import ALWAYS_EXPANDED, CLITICS, ONE_LETTER_WORDS
from ...methods.ensemble.candidate_lists import FOR_UNSEEN, CandidateList, candidate_lists
from ...methods.ensemble.channel import ChannelCandidates
from ...methods.ensemble.labels import Labels
from ...methods.ensemble.lexical import FREQUENCY_WEIGHT, LexicalResources, WrittenTables
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.ensemble.spelling_table import SPELLINGS_AT_ONCE, Featurized, featurize
from ...methods.shared.protocol import KEPT
from ...progress import progress
from ...resources.cloze_model import ClozeModel
from ...resources.corpus_vocabulary import CorpusVocabulary, Flag
from ...resources.letters import LetterModel
from ...resources.lexicon import Kind
from ...resources.ngrams import Ngrams, ngram_codes
from ...resources.store import Resources
from .examples import TYPOS

# The least count at which a word may be offered: by its list size, if a further list has it, and if none has.
LEAST_COUNTS = {35: 0, 50: 1, 60: 3, 70: 20}
LEAST_POSSESSIVE_COUNT, LEAST_LISTED_COUNT, LEAST_UNLISTED_COUNT = 20, 10, 50
LEAST_JOINED_COUNT, FREQUENT_JOINED_COUNT = 5, 200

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
            tables.shorthand(), tables.acronyms(), sorted(expanded), sorted(tables.new_words())
        )
    changes = [key for key in label_counts if key[2] != KEPT]
    pair_sets = [
        [(written, form) for s, written, form in changes if (s == TYPOS) == typos] for typos in (True, False)
    ]
    forms = _offered_words(vocab, labels, set(own.new_words))
    return LexicalResources(
        vocab,
        resources.get(Ngrams.FILE, Ngrams.from_bytes),
        resources.get(ClozeModel.FILE, ClozeModel.from_bytes),
        labels,
        own,
        EditCosts.learn([[*pair_sets[0], *typo_pairs], pair_sets[1]]),
        LetterModel.of([word for word in forms if vocab.kinds[vocab.index[word]] == Kind.WORD]),
        NearIndex.build(
            {word: FREQUENCY_WEIGHT * vocab.log_counts.item(vocab.index[word]) for word in forms}
        ),
    )


def _offered_words(vocab: CorpusVocabulary, labels: Labels, new_words: set[str]) -> list[str]:
    """The words that the index may find: those that a list or their frequency vouches for, and the labels keep."""
    words = []
    columns = (vocab.counts, vocab.sizes, vocab.kinds, vocab.flags)
    for word, count, size, kind, flags in zip(vocab.tokens, *(column.tolist() for column in columns)):
        if not flags & Flag.WORD.value or not word.replace("'", "").isalpha() or word in CLITICS:
            continue
        least = next(
            (n for bar, n in LEAST_COUNTS.items() if size <= bar and kind != Kind.ABBREVIATION), None
        )
        if least is None:
            listed = flags > Flag.WORD.value or word in new_words or kind != Kind.UNLISTED
            least = LEAST_LISTED_COUNT if listed else LEAST_UNLISTED_COUNT
        shortest = 2 if size <= 35 else 3 if size <= 60 else 4
        if count >= max(least, LEAST_POSSESSIVE_COUNT * word.endswith("'s")) and (
            len(word) >= shortest or word in ONE_LETTER_WORDS
        ):
            kept, changed = labels.totals(word)
            if size <= 20 or sum(changed) <= sum(kept) + (size <= 60) * 3:
                words.append(word)
    return words


def pair_spellings(lexical: LexicalResources) -> list[str]:
    """Pairs of words that may be one word with a needless space, in the order of their codes."""
    vocab = lexical.vocab
    halves = {
        (vocab.index[first], vocab.index[second]): vocab.counts.item(vocab.index[word])
        for word in lexical.near.words
        if vocab.counts[vocab.index[word]] >= LEAST_JOINED_COUNT and lexical.stats(word).listed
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

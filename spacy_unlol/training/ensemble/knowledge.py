"""Gathering what the ensemble knows of words, and describing every spelling that its table will hold."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from ...candidates.near import NearIndex
from ...candidates.slips import SlipModel
from ...en import tables
from ...en.patterns import ALWAYS_EXPANDED, CLITICS, ONE_LETTER_WORDS
from ...methods.ensemble.entries import OFFERS_AT_ONCE, Described, describe
from ...methods.ensemble.knowledge import FREQUENCY_WEIGHT, Knowledge, Tables
from ...methods.ensemble.labels import Labels
from ...methods.ensemble.offers import FOR_UNSEEN, Offer, make_offers
from ...methods.ensemble.opinions import Opinions
from ...methods.ensemble.settings import EnsembleSettings
from ...methods.shared.protocol import KEPT
from ...progress import progress
from ...resources.gap_network import GapNetwork
from ...resources.letters import LetterModel
from ...resources.lexicon import Kind
from ...resources.ngrams import Ngrams, ngram_codes
from ...resources.store import Resources
from ...resources.wordbook import Flag, Wordbook
from .examples import TYPOS

# The least count at which a word may be offered: by its list size, if a further list has it, and if none has.
LEAST_COUNTS = {35: 0, 50: 1, 60: 3, 70: 20}
LEAST_POSSESSIVE_COUNT, LEAST_LISTED_COUNT, LEAST_UNLISTED_COUNT = 20, 10, 50
LEAST_JOINED_COUNT, FREQUENT_JOINED_COUNT = 5, 200

Sightings = Counter[tuple[int, str, str]]


def gather_knowledge(
    resources: Resources,
    sightings: Sightings,
    typo_pairs: Iterable[tuple[str, str]],
    settings: EnsembleSettings,
) -> Knowledge:
    """`resources` has the context model's files. `typo_pairs` are (written, form), and teach only likely slips."""
    wordbook = resources.get(Wordbook.FILE, Wordbook.from_bytes)
    labels = Labels.of(sightings, wordbook)
    own = Tables({}, {}, [], [])
    if settings.tables:
        expanded = tables.acronyms() if settings.acronyms else ALWAYS_EXPANDED
        own = Tables(tables.shorthand(), tables.acronyms(), sorted(expanded), sorted(tables.new_words()))
    changes = [key for key in sightings if key[2] != KEPT]
    pair_sets = [
        [(written, form) for s, written, form in changes if (s == TYPOS) == typos] for typos in (True, False)
    ]
    forms = _offered_words(wordbook, labels, set(own.new_words))
    return Knowledge(
        wordbook,
        resources.get(Ngrams.FILE, Ngrams.from_bytes),
        resources.get(GapNetwork.FILE, GapNetwork.from_bytes),
        labels,
        own,
        SlipModel.learn([[*pair_sets[0], *typo_pairs], pair_sets[1]]),
        LetterModel.of([word for word in forms if wordbook.kinds[wordbook.index[word]] == Kind.WORD]),
        NearIndex.build(
            {word: FREQUENCY_WEIGHT * wordbook.log_counts.item(wordbook.index[word]) for word in forms}
        ),
    )


def _offered_words(book: Wordbook, labels: Labels, new_words: set[str]) -> list[str]:
    """The words that the index may find: those that a list or their frequency vouches for, and the labels keep."""
    words = []
    columns = (book.counts, book.sizes, book.kinds, book.flags)
    for word, count, size, kind, flags in zip(book.tokens, *(column.tolist() for column in columns)):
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


def pair_spellings(knowledge: Knowledge) -> list[str]:
    """Pairs of words that may be one word with a needless space, in the order of their codes."""
    book = knowledge.wordbook
    halves = {
        (book.index[first], book.index[second]): book.counts.item(book.index[word])
        for word in knowledge.near.words
        if book.counts[book.index[word]] >= LEAST_JOINED_COUNT and knowledge.facts(word).listed
        for bare in [word.replace("'", "")]
        for first, second in ((bare[:i], bare[i:]) for i in range(1, len(bare)))
        if first in book.index and second in book.index
    }
    firsts, seconds = np.array(list(halves), int).reshape(-1, 2).T
    codes = ngram_codes(firsts, seconds)
    odd = np.maximum(book.sizes[firsts], book.sizes[seconds]) > 35
    wanted = (knowledge.ngrams.log_counts(codes) > 0) | (
        np.array([*halves.values()]) >= FREQUENT_JOINED_COUNT * (1 + 9 * odd)
    )
    pairs = set(zip(firsts[wanted].tolist(), seconds[wanted].tolist()))
    labelled = (spelling.split() for spelling in knowledge.labels.forms if " " in spelling)
    pairs |= {(book.index[a], book.index[b]) for a, b in labelled if a in book.index and b in book.index}
    return [f"{book.tokens[first]} {book.tokens[second]}" for first, second in sorted(pairs)]


def describe_all(
    spellings: Sequence[str], knowledge: Knowledge, opinions: Opinions, habitats: np.ndarray
) -> Described:
    """The spellings that have a candidate. As in use, UNLOL has no say about a word that the wordbook lacks."""
    offers: list[Offer] = []
    for start in progress(range(0, len(spellings), OFFERS_AT_ONCE), "Finding candidates"):
        some = spellings[start : start + OFFERS_AT_ONCE]
        known = [spelling for spelling in some if spelling in knowledge.wordbook.index]
        unseen = [spelling for spelling in some if spelling not in knowledge.wordbook.index]
        offers += make_offers(known, knowledge, opinions.about(known, full_scan=False)) if known else []
        offers += make_offers(unseen, knowledge, reach=FOR_UNSEEN)
    return describe([offer for offer in offers if offer.forms], knowledge, habitats)

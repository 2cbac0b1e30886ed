"""Where a spelling's candidates come from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, islice, product
from typing import NamedTuple

from ...candidates.near import Reach
from ...en.patterns import ENDINGS_AFTER_APOSTROPHE
from ...resources.lexicon import EVERYDAY_SIZE, Kind
from ...text.edit_types import american_spellings
from ...text.negation import changes_negation
from ...text.words import collapse, cut_repeats
from ..shared.protocol import KEPT
from .lexical import COMMON_SIZE, LexicalResources
from .spacing import cuts_in_triples, quantity_readings, respaced, run_on_readings

# A word that the table lacks is worked out while the user waits, and more forms than these hardly ever help it.
FOR_UNSEEN, FOR_TABLE, FOR_TARGET = Reach(4, 3), Reach(8), Reach(14)
MAX_SHORTENINGS, SHORTER_WORDS = 32, 3
MIN_RUN_ON_LENGTH = 4
DICTIONARY_SIZE = 60

_RUNS = re.compile(r"(.)\1*")


class ChannelScore(NamedTuple):
    """What UNLOL's channel says about one form."""

    channel: float  # ln P(written | form)
    posterior: float
    pooled: float


class CandidateList(NamedTuple):
    """One spelling's candidates. A spelling is a word, or two with a space between them."""

    spelling: str
    forms: list[str]
    found: int  # the first so many forms are there without the labels' help
    shorter: list[str]  # known words that differ only in having fewer repeats
    listed: Sequence[str]  # by the shorthand table
    channel: Mapping[str, ChannelScore]


def candidate_lists(
    spellings: Sequence[str],
    lexical: LexicalResources,
    channel: Sequence[Mapping[str, ChannelScore]] | None = None,
    reach: Reach = FOR_TABLE,
) -> list[CandidateList]:
    """The forms that the index, the rules, the tables, the labels and UNLOL's `channel` have for each spelling."""
    words = [spelling for spelling in spellings if " " not in spelling]
    reach = reach._replace(neighbours=lexical.search.neighbours)
    near = dict(zip(words, lexical.near.find([*map(cut_repeats, words)], reach))) if words else {}
    if words and lexical.own_words:
        near = {word: [*own, *near[word]] for word, own in zip(words, _own_forms(words, lexical))}
    return [
        _candidate_list(spelling, near.get(spelling, []), channel[number] if channel else {}, lexical)
        for number, spelling in enumerate(spellings)
    ]


def own_word_lists(spellings: Sequence[str], lexical: LexicalResources) -> list[CandidateList]:
    """Only the own words that each spelling may stand for."""
    found = _own_forms(spellings, lexical)
    return [
        CandidateList(spelling, forms, len(forms), [], lexical.tables.shorthand.get(spelling, []), {})
        for spelling, forms in zip(spellings, found)
    ]


def _own_forms(spellings: Sequence[str], lexical: LexicalResources) -> list[list[str]]:
    """A word of the dictionary gets none, in case the own word is its misspelling."""
    found = zip(spellings, lexical.own_index.find(spellings))
    return [forms if lexical.stats(word).size > DICTIONARY_SIZE else [] for word, forms in found]


def _candidate_list(
    spelling: str, near: list[str], channel: Mapping[str, ChannelScore], lexical: LexicalResources
) -> CandidateList:
    shorthand, stats = lexical.tables.shorthand, lexical.stats(spelling)
    if " " in spelling:
        first, _, second = spelling.partition(" ")
        forms, shorter, listed = respaced(first, second, lexical), [], []
    else:
        is_common = stats.size <= COMMON_SIZE
        shorter = [] if is_common else _shorter_words(spelling, lexical)
        listed = next((shorthand[word] for word in (spelling, *shorter) if word in shorthand), [])
        forms = [*near, *channel, *listed, *shorter, *_mended(spelling, lexical)]
        if not is_common and len(spelling) >= MIN_RUN_ON_LENGTH:
            forms += run_on_readings(cut_repeats(spelling), lexical)
        if lexical.search.moves_spaces:
            forms += quantity_readings(spelling, lexical) + cuts_in_triples(spelling, lexical)
        if spelling in lexical.tables.acronyms and spelling in lexical.tables.expanded:
            forms.append(lexical.tables.acronyms[spelling])
    unique = dict.fromkeys([KEPT, spelling, *forms])
    found = len(unique) - 2
    for word in (spelling, *shorter):
        unique.update(dict.fromkeys(lexical.labels.forms.get(word, ())))
    forms = list(unique)[2:]
    if lexical.search.keeps_negation:
        is_word = stats.size <= EVERYDAY_SIZE and stats.kind == Kind.WORD
        safe = [not changes_negation(spelling, form, is_word) for form in forms]
        forms, found = [*compress(forms, safe)], sum(safe[:found])
    return CandidateList(spelling, forms, found, shorter, listed, channel)


def _shorter_words(spelling: str, lexical: LexicalResources) -> list[str]:
    """The commonest words that cutting some of the spelling's repeats gives: `plsss` gives `pls`."""
    if collapse(spelling) == spelling:
        return []
    choices = (dict.fromkeys([run[1], run[0][:2]]) for run in _RUNS.finditer(spelling))
    words = {*map("".join, islice(product(*choices), MAX_SHORTENINGS)), cut_repeats(spelling)} - {spelling}
    known = sorted((-lexical.stats(word).frequency, word) for word in words if word in lexical.vocab.index)
    return [word for _, word in known[:SHORTER_WORDS]]


def _mended(spelling: str, lexical: LexicalResources) -> Iterable[str]:
    """The word with a final g, with its apostrophe put in, moved or taken out, or in American spelling."""
    bare = spelling.replace("'", "")
    forms = [spelling + "g", bare]
    forms += [f"{bare.removesuffix(end)}'{end}" for end in ENDINGS_AFTER_APOSTROPHE if bare.endswith(end)]
    if lexical.stats(spelling).kind == Kind.BRITISH:
        forms += american_spellings(spelling)
    return (form for form in forms if lexical.stats(form).size <= 50 and lexical.stats(form).frequency)

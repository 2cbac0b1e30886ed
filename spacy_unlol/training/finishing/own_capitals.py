"""Learning how a field writes its own words."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from itertools import pairwise

from ...resources.own_capitals import OwnCapitals
from ...resources.store import Resources
from ...text.case_tokens import stem_of
from ...text.parts import split_parts
from ...text.words import fold

# Chat leaves out many capitals, so a large minority shows a name, and only their near absence shows a common word.
OWN_NAME_SHARE, OWN_WORD_SHARE, LEAST_TELLING_USES = 0.4, 0.1, 2


def with_own_capitals(resources: Resources, lines: Iterable[str], terms: Container[str]) -> Resources:
    """The model with the case that the lines give each term, which is in lower case, after a word in lower case."""
    written: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for line in lines:
        for before, word in pairwise(split_parts(line).words):
            if before.islower() and (term := fold(stem_of(word))) in terms:
                written[term][stem_of(word)] += 1
    forms = {fold(form): form for form in OwnCapitals.load(resources).forms}
    for term, counts in written.items():
        uses, capitals = counts.total(), counts.total() - counts.pop(term, 0)
        if capitals >= max(OWN_NAME_SHARE * uses, LEAST_TELLING_USES):
            forms[term] = counts.most_common(1)[0][0]
        elif uses >= LEAST_TELLING_USES and capitals <= OWN_WORD_SHARE * uses:
            forms[term] = term
    return (
        resources.plus({OwnCapitals.FILE: OwnCapitals([*forms.values()]).to_bytes()}) if forms else resources
    )

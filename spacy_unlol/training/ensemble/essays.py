"""Teachers correct more than a typo in learners' essays. Only its spelling is to be learned."""

import string
from itertools import compress

from rapidfuzz.distance import OSA

from ...en.patterns import INFLECTIONS
from ...io.edited import Edit, Edited
from ...resources.corpus_vocabulary import CorpusVocabulary
from ...resources.lexicon import Kind
from ...text.edit_types import american_spellings
from ...text.words import fold

LEAST_STEM_LENGTH, ORDINARY_SIZE = 3, 50
# Of a word's count. A rarer relative is more likely another word, as `pleas` is to `please`.
LEAST_INFLECTION_SHARE = 0.1


def spelling_only(essay: Edited, vocab: CorpusVocabulary) -> Edited:
    """The essay without edits from American to British spelling, and with each typo in its own inflection."""
    edits = (_spelling_edit(edit, essay.text[edit.start : edit.end], vocab) for edit in essay.edits)
    return essay._replace(edits=tuple(filter(None, edits)))


def _spelling_edit(edit: Edit, written: str, vocab: CorpusVocabulary) -> Edit | None:
    written, form = (fold(word).strip(string.punctuation) for word in (written, edit.form))
    kinds = vocab.kinds[vocab.ids([written, form])].tolist()
    if kinds == [Kind.WORD, Kind.BRITISH] and written in american_spellings(form):
        return None
    if kinds[0] != Kind.UNLISTED:
        return edit
    nearest = min([form, *_inflections(form, vocab)], key=lambda word: OSA.distance(written, word))
    return edit if nearest == form else edit._replace(form=fold(edit.form).replace(form, nearest))


def _inflections(word: str, vocab: CorpusVocabulary) -> list[str]:
    stems = [word[:size] for size in range(LEAST_STEM_LENGTH, len(word) + 1) if word[size:] in INFLECTIONS]
    words = sorted({stem + ending for stem in stems for ending in INFLECTIONS})
    ids, least = vocab.ids(words), LEAST_INFLECTION_SHARE * vocab.counts[vocab.ids([word])]
    return [*compress(words, (vocab.sizes[ids] <= ORDINARY_SIZE) & (vocab.counts[ids] >= least))]

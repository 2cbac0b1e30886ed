"""From a corpus to the rows of its review table, those most worth a look first."""

from collections.abc import Iterable, Iterator

from ...batch.streaming import with_edits
from ...batch.workers import Workers
from ...io.review_table import ReviewRow
from ...io.source import Record
from ...normalizer.normalizer import Normalizer
from ...resources.corrections import Corrections
from ...text.words import fold
from .tally import CorpusTally
from .variants import VariantFinder

VARIANT = "variant"  # the type of a suggestion's row
VARIANT_DOUBT = 0.5  # a suggestion counts as an edit of this confidence


def tally_corpus(texts: Iterable[str], workers: Workers) -> CorpusTally:
    """Normalize a stream of messages, and keep only the counts."""
    tally = CorpusTally()
    records = (Record(number, [text], [text]) for number, text in enumerate(texts, 1))
    for record, (edits,) in with_edits(records, workers):
        tally.add(record.fields[0], edits)
    return tally


def review_rows(tally: CorpusTally, normalizer: Normalizer) -> list[ReviewRow]:
    """The edits and the suggestions, by how many of their uses are likely to be wrong."""
    rows = [
        ReviewRow(written, form, edit.uses, "", edit.example, edit.type, edit.confidence / edit.uses)
        for (written, form), edit in tally.edits.items()
    ]
    rows += _variant_rows(tally, normalizer)
    return sorted(rows, key=lambda row: (-_doubtful_uses(row), -row.uses, row.written, row.standard))


def _doubtful_uses(row: ReviewRow) -> float:
    return row.uses * (VARIANT_DOUBT if row.confidence is None else 1 - row.confidence)


def _variant_rows(tally: CorpusTally, normalizer: Normalizer) -> Iterator[ReviewRow]:
    """The words that the user has settled get no suggestion, and a blocked word is never one."""
    left = {key: counts for counts in (tally.words, tally.pairs) for key in counts.examples}
    uses = tally.produced()
    uses.update({key: counts.uses[key] for key, counts in left.items()})
    settings, blocked = normalizer.settings, normalizer.decider.blocked
    settled = {*map(fold, (*settings.keep, *settings.vocabulary, *(pair[0] for pair in settings.overrides)))}
    settled.update(Corrections.load(normalizer.resources).forms)
    finder = VariantFinder(uses, sum(tally.words.uses.values()), normalizer.resources.lexicon)
    for written, form in finder.suggestions(key for key in left if key not in settled).items():
        if form not in blocked:
            counts = left[written]
            yield ReviewRow(
                written, written, counts.uses[written], form, counts.example(written), VARIANT, None
            )

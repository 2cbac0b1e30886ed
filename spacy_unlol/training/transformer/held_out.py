"""An ensemble as it would be without some of its labels.

Its table has counted each training message's own answers, and so is too sure of them. The encoder would learn to
trust it blindly. So each fold of those messages is read through a table without that fold's counts.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import find_sorted
from ...methods.ensemble.candidate_lists import CandidateList, candidate_lists
from ...methods.ensemble.labels import Labels
from ...methods.ensemble.model import EnsembleModel
from ...methods.ensemble.own_words import with_entries
from ...methods.ensemble.screener import screen
from ...methods.ensemble.spelling_features import OF_FORM_ALONE, label_features
from ...methods.ensemble.spelling_table import DROPPED
from ...methods.shared.protocol import KEPT
from ...resources.ngrams import ngram_codes
from ..ensemble.examples import Example, count_answers


class LabelRemover:
    def __init__(self, model: EnsembleModel) -> None:
        self._model, self._lists = model, dict[str, CandidateList]()
        self._pairs = frozenset(spelling for spelling in model.lexical.labels.forms if " " in spelling)

    def without(self, examples: Sequence[Example]) -> EnsembleModel:
        """The model without the counts that these examples gave it."""
        model, counts = self._model, count_answers(examples, self._pairs)
        labels = _less(model.lexical.labels, counts)
        spellings = sorted({spelling for _, spelling, _ in counts})
        numbers = self._entry_numbers(spellings)
        has_rows = (numbers >= 0) & (np.diff(model.table.bounds)[numbers] > 0)
        model = replace(model, lexical=replace(model.lexical, labels=labels))
        if not has_rows.any():
            return model
        entries = model.table.take(numbers[has_rows])
        stored = [forms.tolist() for forms in np.split(entries.forms, entries.bounds[1:-1])]
        lists = self._candidate_lists([s for s, wanted in zip(spellings, has_rows) if wanted])
        columns = label_features([own._replace(forms=forms) for own, forms in zip(lists, stored)], labels)
        entries.form_features[:, [*map(entries.form_names.index, columns.names)]] = columns.values
        # A form that only these labels offered goes with them.
        offered = np.array([f in own.forms[: own.found] for own, forms in zip(lists, stored) for f in forms])
        offered |= entries.form_features[:, entries.form_names.index("unlol: known")] > 0
        offered |= columns.values[:, OF_FORM_ALONE].any(axis=1)
        entries.priors[~offered] = DROPPED
        return with_entries(model, numbers[has_rows], screen(entries, model.screener, model.width))

    def _entry_numbers(self, spellings: Sequence[str]) -> np.ndarray:
        """Each one's number in the table, or -1."""
        vocab = self._model.lexical.vocab
        numbers = np.array([vocab.index.get(spelling, -1) for spelling in spellings], int)
        pairs = np.array([" " in spelling for spelling in spellings], bool)
        halves = vocab.ids([word for spelling in spellings if " " in spelling for word in spelling.split()])
        found = find_sorted(self._model.pair_codes, ngram_codes(halves[::2], halves[1::2]))
        numbers[pairs] = np.where(found < 0, -1, found + len(vocab.tokens))
        return numbers

    def _candidate_lists(self, spellings: Sequence[str]) -> list[CandidateList]:
        new = [spelling for spelling in spellings if spelling not in self._lists]
        self._lists.update(zip(new, candidate_lists(new, self._model.lexical)))
        return [self._lists[spelling] for spelling in spellings]


def _less(labels: Labels, counts: Mapping[tuple[int, str, str], int]) -> Labels:
    kept, forms = labels.kept.copy(), dict(labels.forms)
    for (label_set, spelling, form), count in counts.items():
        if form == KEPT and (number := labels.vocab.index.get(spelling)) is not None:
            kept[number, label_set] -= min(count, kept.item(number, label_set))
        elif form in forms.get(spelling, ()):
            left = [max(n - count * (s == label_set), 0) for s, n in enumerate(forms[spelling][form])]
            forms[spelling] = {f: n for f, n in (forms[spelling] | {form: left}).items() if any(n)}
    return Labels(labels.vocab, kept, forms)

"""The `unlol_restorer` component: returns the original Doc with the rewritten one's annotations."""

from itertools import pairwise
from typing import Any

import numpy as np
from spacy.attrs import IDX, LENGTH, NORM, SENT_START
from spacy.language import Language
from spacy.tokens import Doc

from ..errors import UnlolError
from . import transfer
from .alignment import Alignment, Link, other_start
from .offsets import OffsetMap
from .rewriter import ORIGINALS, UNEDITED, WATCHED, Original, check_order
from .user_data import all_edits, claim, is_result_key, owner_of, store


class Restorer:
    """Called with a rewritten Doc, returns the original one with the annotations carried back."""

    def __init__(self, nlp: Language, name: str) -> None:
        self.nlp, self.name = nlp, name

    def __call__(self, doc: Doc) -> Doc:
        original = ORIGINALS.pop(doc, None)
        if original is None and doc in UNEDITED:
            return doc
        if original is None:
            check_order(self.nlp, self.name, "unlol_restorer")
            raise UnlolError(
                "unlol_restorer got a Doc that did not come from unlol_rewriter. Enable or disable the two "
                "together, and move any component that returns a new Doc outside them."
            )
        links = [link.reversed() for link in original.links]
        now = doc.to_array(WATCHED)
        if not _same(now, original.handed, [IDX, LENGTH]):
            _retokenize(doc, original, links)
        alignment = Alignment(doc, original.doc, links)
        _restore_tags(alignment, now, original.handed)
        # What no component touched stays as it was, since a way there and back would blur the edited words.
        if not _same(now, original.handed, [IDX, *transfer.TREE]):
            transfer.copy_tree(alignment)
        if not _same(now, original.handed, [IDX, *transfer.ENTITIES]):
            transfer.copy_entities(alignment)
        # The rewriter's own marks inside words do not make a Doc sentenced.
        marks = doc.to_array(SENT_START)
        transfer.copy_sentence_starts(alignment, close_words=bool(marks.all() or (marks[1:] == 1).any()))
        transfer.copy_doc_annotations(alignment)
        _restore_user_data(alignment, original.keys)
        _restore_later_edits(doc, original.doc)
        return original.doc


def _columns(rows: np.ndarray, attributes: list[int]) -> np.ndarray:
    return rows[:, [WATCHED.index(attribute) for attribute in attributes]]


def _same(now: np.ndarray, handed: np.ndarray, attributes: list[int]) -> bool:
    return np.array_equal(_columns(now, attributes), _columns(handed, attributes))


def _retokenize(rewritten: Doc, original: Original, links: list[Link]) -> None:
    """Split and merge the original's tokens as components did the rewritten ones. Edited words are not split."""
    doc = original.doc
    doc.tensor = np.zeros(0, np.float32)  # it is replaced afterwards, and need not fit
    starts = {token.idx for token in rewritten}
    wanted = {other_start(links, start) for start in starts}
    with doc.retokenize() as retokenizer:
        for token in doc:
            cuts = [0, *(i for i in range(1, len(token)) if token.idx + i in wanted), len(token)]
            if len(cuts) > 2:
                parts = [token.text[start:end] for start, end in pairwise(cuts)]
                retokenizer.split(token, parts, [(token, i) for i in range(len(parts))])
    lost = set(_columns(original.handed, [IDX]).ravel().tolist()) - starts
    groups = Alignment(rewritten, doc, links).groups
    with doc.retokenize() as retokenizer:
        for source, target in groups:
            span = rewritten[source.start : source.stop]
            if len(target) > 1 and not lost.isdisjoint(range(span.start_char, span.end_char)):
                retokenizer.merge(doc[target.start : target.stop])


def _restore_tags(alignment: Alignment, now: np.ndarray, handed: np.ndarray) -> None:
    """Copy each tag and norm that a component has set, and all those of a merged or split token."""
    attributes = [*transfer.TAGS, NORM]
    rows = {tuple(place): i for i, place in enumerate(_columns(handed, [IDX, LENGTH]).tolist())}
    before = np.array([rows.get(tuple(place), -1) for place in _columns(now, [IDX, LENGTH]).tolist()])
    values = _columns(now, attributes)
    changed = (values != _columns(handed, attributes)[before]) | (before < 0)[:, None]
    speakers, doc = alignment.speakers, alignment.target
    transfer.write_columns(
        doc, attributes, np.where(changed[speakers], values[speakers], doc.to_array(attributes))
    )


def _restore_user_data(alignment: Alignment, keys: dict[Any, Any]) -> None:
    data: Any = alignment.target.user_data
    changed: Any = alignment.source.user_data
    for key in keys.keys() - changed.keys():
        data.pop(keys[key], None)
    for key, value in changed.items():
        if not is_result_key(key):
            own_key = keys[key] if key in keys else transfer.moved_key(alignment, key)
            data[own_key] = transfer.moved_value(alignment, value)


def _restore_later_edits(rewritten: Doc, doc: Doc) -> None:
    """Keep what a second normalizer, behind the rewriter, made of the words that the first left alone."""
    if edits := all_edits(rewritten, rewritten.text):
        offsets = OffsetMap(doc)
        for edit in edits:
            start, end = offsets.to_original(edit.start, edit.end)
            moved = edit._replace(start=start)
            if moved.end == end and claim(doc, moved):
                store(doc, moved, owner_of(rewritten, edit))

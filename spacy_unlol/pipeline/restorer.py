"""The `unlol_restorer` component: returns the original Doc with the rewritten one's annotations."""

from typing import Any

import numpy as np
from spacy.attrs import DEP, HEAD, LEMMA, MORPH, POS, SENT_START, TAG
from spacy.language import Language
from spacy.tokens import Doc, SpanGroup
from spacy.util import filter_spans

from ..errors import UnlolError
from .rewriter import ORIGINALS, Link, check_order, moved_span
from .user_data import is_extension_key

JOINED = "dep"  # the relation of a token that was merged into the one before


class Restorer:
    """Called with a rewritten Doc, returns the original one with the annotations carried back."""

    def __init__(self, nlp: Language, name: str) -> None:
        self.nlp, self.name = nlp, name

    def __call__(self, doc: Doc) -> Doc:
        original = ORIGINALS.pop(doc, None)
        if original is None:
            check_order(self.nlp, self.name, "unlol_restorer")
            raise UnlolError(
                "unlol_restorer got a Doc that did not come from unlol_rewriter. Enable or disable the two "
                "together, and move any component that returns a new Doc outside them."
            )
        if original.doc is None:
            return doc
        alignment = _Alignment(doc, original.links)
        _copy_token_attributes(doc, original.doc, alignment)
        _copy_spans(doc, original.doc, alignment)
        _copy_user_data(doc, original.doc, alignment)
        original.doc.cats.update(doc.cats)
        if len(doc.tensor) == len(doc):
            original.doc.tensor = doc.tensor[alignment.speakers]
        return original.doc


class _Alignment:
    """The smallest groups of tokens that match, also after a component has merged or split some."""

    def __init__(self, rewritten: Doc, links: list[Link]) -> None:
        starts = [token.idx for token in rewritten]
        firsts = np.searchsorted(starts, [link.start_char for link in links], "right") - 1
        ends = np.searchsorted(starts, [link.end_char for link in links])
        groups: list[list[int]] = []
        for link, new_first, new_end in zip(links, firsts.tolist(), ends.tolist()):
            if groups and new_first < groups[-1][3]:
                groups[-1][1], groups[-1][3] = link.end, new_end
            else:
                groups.append([link.first, link.end, new_first, new_end])
        self.groups = groups
        # For each rewritten token, its original tokens; for each original token, the one that speaks for it.
        self.positions = [(first, end) for first, end, a, b in groups for _ in range(a, b)]
        self.speakers = [
            s for first, end, a, b in groups for s in [_speaker(rewritten, a, b)] * (end - first)
        ]


def _speaker(doc: Doc, first: int, end: int) -> int:
    """The token nearest the root. Its head is then in a group nearer still, so no cycle can form."""
    if end - first == 1:
        return first
    return min(doc[first:end], key=lambda token: (sum(1 for _ in token.ancestors), token.is_punct)).i


def _copy_token_attributes(rewritten: Doc, original: Doc, alignment: _Alignment) -> None:
    named = {"TAG": TAG, "POS": POS, "MORPH": MORPH, "LEMMA": LEMMA}
    attributes = [attribute for name, attribute in named.items() if rewritten.has_annotation(name)]
    columns = [rewritten.to_array(attribute)[alignment.speakers] for attribute in attributes]
    if rewritten.has_annotation("DEP"):
        heads, relations = [], []
        for first, end, _, _ in alignment.groups:
            speaker = rewritten[alignment.speakers[first]]
            heads += [alignment.positions[speaker.head.i][0] - first, *range(-1, first - end, -1)]
            relations += [speaker.dep, *[original.vocab.strings.add(JOINED)] * (end - first - 1)]
        attributes += [HEAD, DEP]
        columns += [np.array(heads).astype(np.uint64), np.array(relations, np.uint64)]
    elif rewritten.has_annotation("SENT_START"):
        marks = rewritten.to_array(SENT_START).astype(np.int64)
        starts = np.full(len(original), -1)
        for first, _, new_first, _ in alignment.groups:
            starts[first] = marks[new_first]
        # The rewriter's own marks inside words do not make a Doc sentenced.
        if marks.all() or (marks[1:] == 1).any():
            attributes.append(SENT_START)
            columns.append(starts.astype(np.uint64))
    if attributes:
        original.from_array(attributes, np.stack(columns, axis=1))  # type: ignore[arg-type]


def _copy_spans(rewritten: Doc, original: Doc, alignment: _Alignment) -> None:
    if rewritten.has_annotation("ENT_IOB"):
        # Two entities inside one written word cannot both survive.
        original.set_ents(
            filter_spans(moved_span(ent, original, alignment.positions) for ent in rewritten.ents)
        )
    for name, group in rewritten.spans.items():
        spans = [moved_span(span, original, alignment.positions) for span in group]
        original.spans[name] = SpanGroup(original, name=name, attrs=group.attrs, spans=spans)


def _copy_user_data(rewritten: Doc, original: Doc, alignment: _Alignment) -> None:
    data: Any = original.user_data
    changed: Any = rewritten.user_data
    for key, value in changed.items():
        if not _has_offsets(key):
            data[key] = value
        elif span := rewritten.char_span(key[2], key[3] or key[2] + 1, alignment_mode="expand"):
            moved = moved_span(span, original, alignment.positions)
            data[(*key[:2], moved.start_char, key[3] and moved.end_char)] = value


def _has_offsets(key: Any) -> bool:
    return is_extension_key(key) and key[2] is not None

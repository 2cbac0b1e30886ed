"""Copying annotations from an alignment's source to its target: the rewriter one way, the restorer the other."""

from typing import Any

import numpy as np
from spacy.attrs import DEP, ENT_ID, ENT_IOB, ENT_KB_ID, ENT_TYPE, HEAD, LEMMA, MORPH, POS, SENT_START, TAG
from spacy.tokens import Doc, Span, SpanGroup, Token
from spacy.util import filter_spans

from .alignment import Alignment, other_end, other_start
from .user_data import is_extension_key

TAGS = [TAG, POS, MORPH, LEMMA]
TREE = [HEAD, DEP]
ENTITIES = [ENT_IOB, ENT_TYPE, ENT_KB_ID, ENT_ID]
IOB_INSIDE, IOB_OUTSIDE, IOB_BEGIN = 1, 2, 3  # values of ENT_IOB
JOINED = "dep"  # the relation of a group's later tokens to its first


def write_columns(doc: Doc, attributes: list[int], rows: Any) -> None:
    """Set the attributes of every token, from one row of numbers for each."""
    doc.from_array(attributes, np.asarray(rows).astype(np.uint64))  # type: ignore[arg-type]


def copy_tree(alignment: Alignment) -> None:
    """Copy heads and relations."""
    source, target = alignment.source, alignment.target
    if not (source.has_annotation("DEP") or target.has_annotation("DEP")):
        return
    rows = np.zeros((len(target), 2), np.uint64)
    heads = rows.view(np.int64)[:, 0]
    for _, tokens in alignment.groups:
        speaker = source[alignment.speakers[tokens.start]]
        heads[tokens.start] = alignment.positions[speaker.head.i].start - tokens.start
        rows[tokens.start, 1] = speaker.dep
        for i in tokens[1:] if speaker.dep else ():
            heads[i], rows[i, 1] = tokens.start - i, target.vocab.strings.add(JOINED)
    write_columns(target, TREE, rows)


def copy_sentence_starts(alignment: Alignment, *, close_words: bool) -> None:
    """Copy where sentences start. With `close_words`, none may start inside a group."""
    marks = alignment.source.to_array(SENT_START).astype(np.int64)
    starts = np.full(len(alignment.target), -1 if close_words else 0)
    for group in alignment.groups:
        starts[group.target.start] = marks[group.source.start]
    write_columns(alignment.target, [SENT_START], starts)


def copy_entities(alignment: Alignment) -> None:
    """Copy the entities, and which other tokens are outside one, blocked or undecided."""
    rows = alignment.source.to_array(ENTITIES)[alignment.speakers]
    rows[np.isin(rows[:, 0], (IOB_INSIDE, IOB_BEGIN)) & (rows[:, 1] != 0)] = IOB_OUTSIDE, 0, 0, 0
    # Two entities inside one written word cannot both survive.
    for entity in filter_spans(map(alignment.moved, _entities(alignment.source))):
        rows[entity.start : entity.end] = np.array(
            [IOB_INSIDE, entity.label, entity.kb_id, entity.id], np.uint64
        )
        rows[entity.start, 0] = IOB_BEGIN
    write_columns(alignment.target, ENTITIES, rows)


def _entities(doc: Doc) -> list[Span]:
    """`doc.ents`, which itself raises once a blocked token has been split."""
    found: list[Span] = []
    for i, (iob, label, kb_id, entity_id) in enumerate(doc.to_array(ENTITIES).tolist()):
        if label and iob == IOB_INSIDE and found and found[-1].end == i:
            last = found.pop()
            found.append(Span(doc, last.start, i + 1, last.label, kb_id=last.kb_id, span_id=last.id))
        elif label and iob in (IOB_INSIDE, IOB_BEGIN):
            found.append(Span(doc, i, i + 1, label, kb_id=kb_id, span_id=entity_id))
    return found


def copy_doc_annotations(alignment: Alignment) -> None:
    """Copy the span groups, categories, sentiment, hooks and tensor."""
    source: Any = alignment.source
    target: Any = alignment.target
    target.spans.clear()
    for name, group in source.spans.items():
        spans = [alignment.moved(span) for span in group]
        target.spans[name] = SpanGroup(target, name=group.name, attrs=group.attrs, spans=spans)
    for name in ("cats", "user_hooks", "user_token_hooks", "user_span_hooks"):
        setattr(target, name, dict(getattr(source, name)))
    target.sentiment = source.sentiment
    # Splitting a token leaves spare rows at the end.
    by_token = source.tensor is not None and source.tensor.ndim == 2 and len(source.tensor) >= len(source)
    target.tensor = source.tensor[alignment.speakers] if by_token else source.tensor


def moved_key(alignment: Alignment, key: Any) -> Any:
    """A key of the source's `user_data` as one of the target's. Extension values are kept by offset."""
    if not is_extension_key(key) or key[2] is None:
        return key
    start = other_start(alignment.links, key[2])
    if key[3] is None:
        return *key[:2], start, None
    return *key[:2], start, other_end(alignment.links, key[3]) if key[3] > key[2] else start


def moved_value(alignment: Alignment, value: Any, inside: tuple[int, ...] = ()) -> Any:
    """A value of the source's `user_data`, with its spans and tokens as the target's. Without any, it is itself."""
    if isinstance(value, Span) and value.doc is alignment.source:
        return alignment.moved(value)
    if isinstance(value, Token) and value.doc is alignment.source and value.i < len(value.doc):
        return alignment.target[alignment.positions[value.i].start]
    if type(value) not in (list, tuple, set, dict) or id(value) in inside:
        return value
    old = [*(value.items() if isinstance(value, dict) else value)]
    new = [moved_value(alignment, part, (*inside, id(value))) for part in old]
    return value if all(a is b for a, b in zip(old, new)) else type(value)(new)

"""The `unlol_rewriter` component: hands on a Doc of the normalized text."""

import weakref
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from spacy.attrs import SENT_START
from spacy.language import Language
from spacy.tokens import Doc, Span
from spacy.util import filter_spans

from ..errors import UnlolError
from ..normalizer.results import WordResult, normalized_text
from .extensions import tokens_of
from .user_data import all_edits, is_extension_key

ORDER = ("unlol_normalizer", "unlol_rewriter", "unlol_restorer")


class Link(NamedTuple):
    """Original tokens, and the characters of the rewritten text that stand for them."""

    first: int
    end: int
    start_char: int
    end_char: int


class Original(NamedTuple):
    """The Doc that a rewritten one came from, and how their tokens match."""

    doc: Doc | None  # None when there was nothing to rewrite, and the Doc went on as it was
    links: list[Link]


# Kept beside the Doc, not in its user_data, which has to stay serializable.
ORIGINALS: "weakref.WeakKeyDictionary[Doc, Original]" = weakref.WeakKeyDictionary()


def check_order(nlp: Language, name: str, factory: str) -> None:
    """Raise unless the component that `factory` builds on runs before `name`."""
    needed = ORDER[ORDER.index(factory) - 1]
    names = nlp.component_names
    if name in names and needed not in (
        nlp.get_pipe_meta(other).factory for other in names[: names.index(name)]
    ):
        raise UnlolError(
            f"{factory} needs {needed} before it, and the pipeline is {list(names)}. "
            f"The order is {', '.join(ORDER[:2])}, your components, {ORDER[2]}; "
            "spacy_unlol.add_rewriting(nlp) sets it up."
        )


def add_rewriting(nlp: Language, **settings: object) -> Language:
    """Make a loaded pipeline's components work on normalized text. `settings` go to the normalizer."""
    present = {nlp.get_pipe_meta(name).factory: name for name in nlp.component_names}
    if ORDER[1] in present or ORDER[2] in present:
        raise UnlolError(
            "This pipeline already has a rewriter or restorer. Remove it, or load the pipeline anew."
        )
    if ORDER[0] not in present:
        nlp.add_pipe(ORDER[0], first=True, config=settings)
    elif settings:
        raise UnlolError("This pipeline already has a normalizer. Give its settings where it is added.")
    nlp.add_pipe(ORDER[1], after=present.get(ORDER[0], ORDER[0]))
    nlp.add_pipe(ORDER[2], last=True)
    return nlp


class Rewriter:
    """Called with a normalized Doc, returns a Doc of its normalized text; without edits, the same Doc."""

    def __init__(self, nlp: Language, name: str) -> None:
        self.nlp, self.name = nlp, name

    def __call__(self, doc: Doc) -> Doc:
        check_order(self.nlp, self.name, "unlol_rewriter")
        edits = all_edits(doc, doc.text)
        if not edits:
            ORIGINALS[doc] = Original(None, [])
            return doc
        tokens: list[tuple[str, bool, str]] = []  # text, trailing space, norm
        groups = []  # (first, end) in the original, and (first, end) in the rewritten Doc
        for first, end, inside in _stretches(doc, edits):
            new = self._rewrite(doc, first, end, inside)
            if len(new) == end - first:
                groups += [
                    (first + i, first + i + 1, len(tokens) + i, len(tokens) + i + 1) for i in range(len(new))
                ]
            else:
                groups.append((first, end, len(tokens), len(tokens) + len(new)))
            tokens += new
        rewritten = Doc(
            doc.vocab, words=[token[0] for token in tokens], spaces=[token[1] for token in tokens]
        )
        for token, (_, _, norm) in zip(rewritten, tokens):
            token.norm_ = norm
        _copy_presets(doc, rewritten, groups)
        spans = ((first, end, rewritten[new_first:new_end]) for first, end, new_first, new_end in groups)
        ORIGINALS[rewritten] = Original(
            doc, [Link(first, end, s.start_char, s.end_char) for first, end, s in spans]
        )
        return rewritten

    def _rewrite(
        self, doc: Doc, first: int, end: int, edits: list[WordResult]
    ) -> list[tuple[str, bool, str]]:
        if not edits:
            return [(token.text, bool(token.whitespace_), token.norm_) for token in doc[first:end]]
        span = doc[first:end]
        text = normalized_text(span.text, edits, span.start_char)
        tokens = [(token.text, bool(token.whitespace_), token.norm_) for token in self.nlp.tokenizer(text)]
        last, spaced, norm = tokens[-1]
        return [*tokens[:-1], (last, spaced or bool(span[-1].whitespace_), norm)]


def _stretches(doc: Doc, edits: list[WordResult]) -> Iterator[tuple[int, int, list[WordResult]]]:
    """Runs of tokens that cover the Doc, each with its edits. Edits that share a token share a run."""
    first = end = 0
    inside: list[WordResult] = []
    for edit in edits:
        covered = tokens_of(doc, edit)
        if covered.start >= end:
            yield first, end, inside
            yield end, covered.start, []
            first, inside = covered.start, []
        end = covered.end
        inside.append(edit)
    yield first, end, inside
    yield end, len(doc), []


def _copy_presets(doc: Doc, rewritten: Doc, groups: list[tuple[int, int, int, int]]) -> None:
    """Let later components see what earlier ones or the caller have set."""
    rewritten._context = doc._context
    rewritten.cats = dict(doc.cats)
    rewritten.user_data.update(
        {k: v for k, v in doc.user_data.items() if not is_extension_key(k) or k[2] is None}
    )
    marks = doc.to_array(SENT_START).astype(np.int64)
    starts = np.full(len(rewritten), -1)  # no sentence may start inside one written word
    for first, _, new_first, _ in groups:
        starts[new_first] = marks[first]
    rewritten.from_array([SENT_START], starts.astype(np.uint64)[:, None])  # type: ignore[arg-type]
    if doc.ents:
        new_tokens = [
            (new_first, new_end) for first, end, new_first, new_end in groups for _ in range(first, end)
        ]
        moved = (moved_span(ent, rewritten, new_tokens) for ent in doc.ents)
        rewritten.set_ents(filter_spans(moved), default="unmodified")


def moved_span(span: Span, doc: Doc, positions: Sequence[tuple[int, int]]) -> Span:
    """The same span in another Doc, given where each token went."""
    start = positions[span.start][0] if span.start < len(positions) else len(doc)
    end = positions[span.end - 1][1] if len(span) else start
    return Span(doc, start, end, span.label_, kb_id=span.kb_id_, span_id=span.id_)

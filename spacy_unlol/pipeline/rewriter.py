"""The `unlol_rewriter` component: hands on a Doc of the normalized text."""

import re
import weakref
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from spacy.attrs import IDX, LENGTH, NORM
from spacy.language import Language
from spacy.tokens import Doc, Span

from ..errors import UnlolError
from ..normalizer.results import WordResult, normalized_text
from ..normalizer.settings import Settings
from ..text.edit_types import GARBLED, HASHTAG
from . import transfer
from .alignment import Alignment, Link
from .loading import check_pipeline_name, load_normalizer
from .saved_settings import escaped
from .tokenizing import Piece, tokenize
from .user_data import all_edits, is_result_key, tokens_of

ORDER = ("unlol_normalizer", "unlol_rewriter", "unlol_restorer")
# Their tokens do not pair off even if they are as many: the `#` of `#NewYork` is not `New`.
UNPAIRED_TYPES = (HASHTAG, GARBLED)
WATCHED = [IDX, LENGTH, NORM, *transfer.TAGS, *transfer.TREE, *transfer.ENTITIES]
_CURLY_APOSTROPHE = re.compile(r"(?<=\w)’(?=\w)")

TokenRun = tuple[int, int, list[WordResult]]  # a first token, an end, and the edits between them


class Original(NamedTuple):
    """The Doc that a rewritten one came from, and what the restorer needs to tell what has changed."""

    doc: Doc
    links: list[Link]  # from the original text to the rewritten one
    handed: np.ndarray  # the WATCHED attributes of the rewritten Doc, as it was handed on
    keys: dict[Any, Any]  # the original's `user_data` key for each of the rewritten Doc's


# Kept beside the Doc, not in its user_data, which has to stay serializable.
ORIGINALS: "weakref.WeakKeyDictionary[Doc, Original]" = weakref.WeakKeyDictionary()
UNEDITED: "weakref.WeakSet[Doc]" = weakref.WeakSet()  # the Docs that went on as they were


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


def add_rewriting(nlp: Language, *, pipeline: str | Path | None = None, **settings: object) -> Language:
    """Make a loaded pipeline's components work on normalized text, and return it.

    pipeline: A saved or installed pipeline whose first normalizer is used, or None for the bundled model.
    settings: The normalizer's settings. They replace those that `pipeline` was saved with.
    """
    check_pipeline_name(pipeline)
    factories = {name: nlp.get_pipe_meta(name).factory for name in nlp.component_names}
    if ORDER[1] in factories.values() or ORDER[2] in factories.values():
        raise UnlolError(
            "This pipeline already has a rewriter or restorer. Remove it, or load the pipeline anew."
        )
    normalizers = [name for name, factory in factories.items() if factory == ORDER[0]]
    if normalizers and pipeline is not None:
        raise UnlolError("This pipeline already has a normalizer. Remove it, or leave `pipeline` out.")
    if normalizers and settings:
        raise UnlolError("This pipeline already has a normalizer. Give its settings where it is added.")
    if pipeline is not None:
        Settings.of(settings)  # fail before anything is loaded
        saved = load_normalizer(pipeline, settings)
        config = {name: escaped(value) for name, value in vars(saved.settings).items()}
        component: Any = nlp.add_pipe(ORDER[0], first=True, config=config)
        component.use(saved.resources)
    elif not normalizers:
        nlp.add_pipe(ORDER[0], first=True, config=settings)
    else:
        # Whatever came before a normalizer would miss the rewriting. spaCy has no public way to move one.
        nlp._components.sort(key=lambda component: component[0] not in normalizers)
    nlp.add_pipe(ORDER[1], after=(normalizers or [ORDER[0]])[-1])
    nlp.add_pipe(ORDER[2], last=True)
    return nlp


class Rewriter:
    """Called with a normalized Doc, returns a Doc of its normalized text; without edits, the same Doc."""

    def __init__(self, nlp: Language, name: str) -> None:
        self.nlp, self.name = nlp, name

    def __call__(self, doc: Doc) -> Doc:
        check_order(self.nlp, self.name, "unlol_rewriter")
        edits = all_edits(doc, doc.text)
        if not edits or not normalized_text(doc.text, edits):  # an empty Doc could carry nothing back
            UNEDITED.add(doc)
            return doc
        pieces: list[Piece] = []
        pairs: list[tuple[Span, slice]] = []  # original tokens, and the pieces that stand for them
        for first, end, inside in _without_empty(doc, _stretches(doc, edits)):
            new = self._rewrite(doc[first:end], inside)
            if len(new) == end - first and all(edit.type not in UNPAIRED_TYPES for edit in inside):
                pairs += [
                    (doc[i : i + 1], slice(n, n + 1)) for n, i in enumerate(range(first, end), len(pieces))
                ]
            else:
                pairs.append((doc[first:end], slice(len(pieces), len(pieces) + len(new))))
            pieces += new
        rewritten = Doc(doc.vocab, words=[p.text for p in pieces], spaces=[p.spaced for p in pieces])
        for token, piece in zip(rewritten, pieces):
            token.norm_ = piece.norm
        links = [_link(span, rewritten[place]) for span, place in pairs]
        keys = _copy_presets(Alignment(doc, rewritten, links))
        ORIGINALS[rewritten] = Original(doc, links, rewritten.to_array(WATCHED), keys)
        return rewritten

    def _rewrite(self, span: Span, edits: list[WordResult]) -> list[Piece]:
        if not edits:
            return [Piece(token.text, bool(token.whitespace_), token.norm_) for token in span]
        # A correction follows the writer's curly apostrophes, but rules and models are written with straight ones.
        edits = [edit._replace(normalized=_CURLY_APOSTROPHE.sub("'", edit.normalized)) for edit in edits]
        return tokenize(self.nlp.tokenizer, normalized_text(span.text_with_ws, edits, span.start_char))


def _stretches(doc: Doc, edits: list[WordResult]) -> Iterator[TokenRun]:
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


def _without_empty(doc: Doc, runs: Iterable[TokenRun]) -> list[TokenRun]:
    """The runs that have tokens. One whose text is dropped altogether takes in the token before it, or else after."""
    kept: list[TokenRun] = []
    waiting: TokenRun | None = None
    for first, end, inside in (run for run in runs if run[0] < run[1]):
        if waiting and not inside:
            kept.append((waiting[0], first + 1, waiting[2]))
            first += 1
        elif waiting:
            first, inside = waiting[0], waiting[2] + inside
        span, waiting = doc[first:end], None
        if not inside or normalized_text(span.text_with_ws, inside, span.start_char):
            kept += [(first, end, inside)] * (first < end)
        elif not kept:
            waiting = first, end, inside
        else:
            start, _, earlier = kept.pop()
            if not earlier and start < first - 1:
                kept.append((start, first - 1, []))
                start = first - 1
            kept.append((start, end, earlier + inside))
    return kept


def _link(old: Span, new: Span) -> Link:
    return Link(old.start_char, old.end_char, new.start_char, new.end_char, old.text == new.text)


def _copy_presets(alignment: Alignment) -> dict[Any, Any]:
    """Let later components see what earlier ones or the caller have set. Returns `Original.keys`."""
    doc, rewritten = alignment.source, alignment.target
    transfer.write_columns(rewritten, transfer.TAGS, doc.to_array(transfer.TAGS)[alignment.speakers])
    transfer.copy_tree(alignment)
    transfer.copy_sentence_starts(alignment, close_words=True)
    transfer.copy_entities(alignment)
    transfer.copy_doc_annotations(alignment)
    rewritten._context, rewritten.has_unknown_spaces = doc._context, doc.has_unknown_spaces
    keys: dict[Any, Any] = {}
    for key in doc.user_data:
        if not is_result_key(key):
            keys.setdefault(transfer.moved_key(alignment, key), key)
    rewritten.user_data.update({new: doc.user_data[old] for new, old in keys.items()})
    return keys

"""Writing the normalizer's decisions into a Doc."""

from collections.abc import Callable, Sequence
from itertools import groupby
from operator import itemgetter

from spacy.tokens import Doc

from ..normalizer.decisions import Located
from ..normalizer.results import WordResult
from ..text.words import fold
from .extensions import form_of
from .tokenizing import tokenize
from .user_data import claim, clear, is_record_key, results_touching, store, tokens_of

MAX_TOKENIZED_FORMS = 2000


class Annotator:
    """Called with a Doc and its decisions, stores them in the Doc, and with `set_norm` writes `token.norm_`."""

    def __init__(self, tokenizer: Callable[[str], Doc], set_norm: bool) -> None:
        self.tokenizer, self.set_norm = tokenizer, set_norm
        self._pieces: dict[str, list[tuple[str, str]]] = {}

    def __call__(self, doc: Doc, results: Sequence[Located], owner: str) -> None:
        """The results replace those that the component `owner` left before. Other components' edits stay."""
        if doc.user_data:
            clear(doc, owner)
        has_others = any(map(is_record_key, doc.user_data))
        shared = []  # (token index, edit) where an edit is not one whole token
        for start, original, decision in results:
            record = WordResult.of(start, original, decision)
            if has_others and not claim(doc, record):
                continue
            if decision.type:
                tokens = [*tokens_of(doc, record)]
                norms = [token.norm_ for token in tokens] if self.set_norm else ()
                record = WordResult(*record[:-2], [text for text, _ in self._tokenize(decision.form)], norms)
                if norms and len(tokens) == 1 and len(tokens[0]) == len(original):
                    tokens[0].norm_ = fold(decision.form.strip())
                elif norms:
                    shared += [(token.i, record) for token in tokens]
            store(doc, record, owner)
        for index, group in groupby(shared, key=itemgetter(0)):
            edits = [record for _, record in group]
            if has_others:
                span = doc[index : index + 1]
                edits = [r for r in results_touching(doc, span.start_char, span.end_char) if r.type]
            self._write_norm(doc, index, edits)

    def _write_norm(self, doc: Doc, index: int, edits: list[WordResult]) -> None:
        token = doc[index]
        form = form_of(token, edits).strip()
        if form and form != token.text:
            # The tokenizer knows the norms of a contraction's parts: `n't` is `not`.
            norms = dict(self._tokenize(edits[0].normalized)) if len(edits[0].pieces) > 1 else {}
            token.norm_ = fold(norms.get(form, form))

    def _tokenize(self, form: str) -> list[tuple[str, str]]:
        pieces = self._pieces.get(form)
        if pieces is None:
            if len(self._pieces) >= MAX_TOKENIZED_FORMS:
                self._pieces = {}
            pieces = self._pieces[form] = [(p.text, p.norm) for p in tokenize(self.tokenizer, form)]
        return pieces

"""What normalizing does for a tagger and an entity recognizer, on pre-tokenized tweets."""

from collections.abc import Iterator, Sequence

from spacy.language import Language
from spacy.scorer import PRFScore
from spacy.tokens import Doc, Span, Token

from ..errors import UnlolError
from ..pipeline.rewriter import add_rewriting

NORMALIZER = "unlol_normalizer"

Tagged = tuple[list[str], list[str]]  # a message's words and their tags

# The tags of Gimpel et al. (2011) that have counterparts in spaCy: a fine tag if one is listed, else a coarse one.
COUNTERPARTS = {
    "N": "NOUN", "^": "PROPN", "O": "PRON", "V": "VERB AUX", "A": "ADJ", "R": "ADV RB", "!": "INTJ",
    "D": "DET PRP$ WP$", "P": "ADP SCONJ TO", "&": "CCONJ", "T": "RP", "$": "NUM",
}  # fmt: skip
_TWITTER_TAGS = {own: tag for tag, names in COUNTERPARTS.items() for own in names.split()}
# W-NUT 2017's labels and spaCy's that mean the same. Other entities are not scored.
SAME_ENTITIES = ("person PER PERSON", "location GPE LOC FAC", "group corporation ORG")
_ENTITY_KINDS = {label: kind for kind, labels in enumerate(SAME_ENTITIES) for label in labels.split()}


def arrangements(nlp: Language) -> Iterator[str]:
    """Put the bundled normalizer into the pipeline in stages, and name each stage when it stands."""
    if NORMALIZER in nlp.pipe_factories.values():
        raise UnlolError("This pipeline already has a normalizer. Give one without, to compare it with.")
    yield "as it comes"
    nlp.add_pipe(NORMALIZER, first=True)
    yield "with the normalizer first"
    add_rewriting(nlp)
    yield "with add_rewriting"


def tagging_accuracy(nlp: Language, messages: Sequence[Tagged]) -> float:
    """The share of right tags among the words whose Twitter tag has a counterpart."""
    scored = right = 0
    for doc, (_, tags) in zip(_processed(nlp, messages), messages):
        scored += sum(tag in COUNTERPARTS for tag in tags)
        right += sum(_twitter_tag(token) == tag for token, tag in zip(doc, tags))
    if not scored:
        raise UnlolError(
            "No word has a Twitter tag such as N or V. Give a file with those in its last column."
        )
    return right / scored


def _twitter_tag(token: Token) -> str | None:
    return _TWITTER_TAGS.get(token.tag_) or _TWITTER_TAGS.get(token.pos_)


def entity_f1(nlp: Language, messages: Sequence[Tagged], *, markup: bool = True) -> float:
    """F1 on people, places and groups. The tags are in the IOB scheme.

    Without `markup`, entities that are mentions, hashtags or links count on neither side.
    """
    score = PRFScore()
    for doc, (words, tags) in zip(_processed(nlp, messages), messages):
        if wrong := [tag for tag in tags if tag != "O" and not (tag[:2] in ("B-", "I-") and tag[2:])]:
            raise UnlolError(f"{wrong[0]!r} is no entity tag. Give tags like B-person, I-person and O.")
        score.score_set(_entities(doc, markup), _entities(Doc(nlp.vocab, words, ents=[*tags]), markup))
    return score.fscore


def _entities(doc: Doc, markup: bool) -> set[tuple[int, int, int]]:
    scored = (e for e in doc.ents if e.label_ in _ENTITY_KINDS and (markup or not _is_markup(e)))
    return {(e.start, e.end, _ENTITY_KINDS[e.label_]) for e in scored}


def _is_markup(entity: Span) -> bool:
    """Some sets write a link as `URL12`, and a mention as two tokens."""
    before = entity.doc[entity.start - 1].text if entity.start else ""
    return entity.text.startswith(("@", "#", "http", "URL")) or before in ("@", "#")


def _processed(nlp: Language, messages: Sequence[Tagged]) -> Iterator[Doc]:
    return nlp.pipe(Doc(nlp.vocab, words) for words, _ in messages)

"""The rule of rewriting: but for its edited words, a Doc gets the same treatment with and without an edit."""

import numpy as np
import pytest
import spacy
from hypothesis import example, given, settings
from hypothesis import strategies as st
from spacy.language import Language
from spacy.tokens import Span

from spacy_unlol import add_rewriting

OVERRIDES = {"u": "you", "alot": "a lot", "some thing": "something", "ima": "i'm going to"}
WORDS = ["the", "big", "red", "car", "stops", "here"]
ATTRIBUTES = (
    "text whitespace_ norm_ tag_ pos_ lemma_ dep_ ent_iob_ ent_type_ ent_kb_id_ ent_id_ is_sent_start"
)


def plain(doc):
    """The tokens on either side of the bars, between which the edited word stands."""
    first, last = (token.i for token in doc if token.text == "|")
    return doc[:first], doc[last + 1 :]


def tag(doc, side):
    for token in side:
        token.tag_, token.pos_, token.lemma_ = token.tag_ + "T", "NOUN", token.lemma_ + token.text.upper()
        token.set_morph("Number=Sing")


def untag(doc, side):
    side[0].tag_ = side[0].lemma_ = ""


def norm(doc, side):
    side[0].norm_ += "!"


def parse(doc, side):
    root, child = map(doc.vocab.strings.add, ("ROOT", "child"))
    rows = [[(side.start - i) % 2**64, root if i == side.start else child] for i in range(len(doc))]
    doc.from_array(["HEAD", "DEP"], np.array(rows, np.uint64))


def sentence(doc, side):
    if not doc.has_annotation("DEP"):
        side[-1].is_sent_start = True


def entity(doc, side):
    doc.set_ents([Span(doc, side.start, side.end, "THING", kb_id="Q1", span_id="one")], default="unmodified")


def block(doc, side):
    doc.set_ents([], blocked=[side], default="unmodified")


def no_entities(doc, side):
    doc.ents = []


def group(doc, side):
    doc.spans[f"group {len(doc.spans)}"] = [Span(doc, side.start, side.end, "PART", span_id="two")]


def forget(doc, side):
    doc.spans.clear()
    doc.cats.clear()
    doc.user_data.pop("note", None)
    doc.user_data.pop(("._.", "mark", side[0].idx, None), None)


def extend(doc, side):
    doc.user_data["._.", "mark", side[0].idx, None] = len(side)
    doc.user_data["._.", "mark", side.start_char, side.end_char] = side.text


def describe(doc, side):
    doc.cats[str(len(doc.cats))] = doc.sentiment = doc.sentiment + 1
    doc.user_data["note"] = doc.user_data.get("note", "") + "seen"


def hook(doc, side):
    doc.user_hooks["similarity"] = doc.user_span_hooks["similarity"] = doc.user_token_hooks["similarity"] = (
        max
    )


def embed(doc, side):
    doc.tensor = np.array([[len(token), 1] for token in doc], np.float32)


def merge(doc, side):
    doc.spans.clear()  # spaCy itself leaves them out of date
    with doc.retokenize() as retokenizer:
        retokenizer.merge(side[:3], attrs={"LEMMA": side[:3].text})


def split(doc, side):
    doc.spans.clear()
    if len(token := side[-1]) > 1 and token.text.isalpha():
        with doc.retokenize() as retokenizer:
            retokenizer.split(token, [token.text[0], token.text[1:]], [(token, 1), token.head])


STEPS = [tag, untag, norm, parse, sentence, entity, block, no_entities, group, forget, extend, describe, hook]
PLANS = st.lists(st.tuples(st.sampled_from([*STEPS, embed, merge, split]), st.integers(0, 1)), max_size=5)


def annotations(doc):
    sides = plain(doc)
    places = {token.i: (n, token.i - side.start) for n, side in enumerate(sides) for token in side}
    tokens = [doc[i] for i in places]
    marks = {key[2:]: value for key, value in doc.user_data.items() if key[1] == "mark"}
    return {
        **{name: [getattr(token, name) for token in tokens] for name in ATTRIBUTES.split()},
        "morph": [str(token.morph) for token in tokens],
        "heads": [places.get(token.head.i) for token in tokens],
        "tensor": doc.tensor[[*places]].tolist() if doc.tensor.size else None,
        "marks": [marks.get((t.idx, None)) for t in tokens]
        + [marks.get((s.start_char, s.end_char)) for s in sides],
        "spans": {name: [(s.text, s.label_, s.id_) for s in spans] for name, spans in doc.spans.items()},
        "doc": (dict(doc.cats), doc.sentiment, doc.user_data.get("note")),
        "hooks": [dict(hooks) for hooks in (doc.user_hooks, doc.user_span_hooks, doc.user_token_hooks)],
    }


@Language.factory("test_steps")
class Steps:
    """Notes what it was handed, and then follows a plan."""

    def __init__(self, nlp, name):
        self.plan, self.seen = [], None

    def __call__(self, doc):
        self.seen = annotations(doc)
        for step, side in self.plan:
            step(doc, plain(doc)[side])
        return doc


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("test_steps", "inside")
    add_rewriting(nlp, overrides=OVERRIDES, keep=WORDS)
    nlp.add_pipe("test_steps", "before", first=True)
    return nlp


@settings(max_examples=400)
@given(
    st.sampled_from([*OVERRIDES, "u alot"]),
    st.lists(st.sampled_from(WORDS), min_size=1, max_size=4),
    PLANS,
    PLANS,
)
@example("u", WORDS, [(tag, 0), (group, 1), (block, 1)], [(norm, 1), (hook, 0)])
@example("alot", WORDS, [], [(parse, 0), (entity, 1), (merge, 1)])
def test_an_edit_changes_nothing_else(nlp, edited, words, before, inside):
    nlp.get_pipe("before").plan, nlp.get_pipe("inside").plan = before, inside
    outcomes = []
    for middle in (edited, "here"):
        doc = nlp(" ".join([*words, "|", middle, "|", *words]))
        assert bool(doc._.norm_edits) == (middle == edited)
        outcomes.append((nlp.get_pipe("inside").seen, annotations(doc)))
    assert outcomes[0] == outcomes[1]

import random

import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st
from spacy.cli.train import train
from spacy.language import Language
from spacy.tokens import Doc, DocBin, Span

from spacy_unlol import OffsetMap, UnlolError, add_rewriting, render

OVERRIDES = [
    ["alot", "a lot"],
    ["some thing", "something"],
    ["nyc", "New York"],
    ["ima", "i'm going to"],
    ["u", "you"],
    ["gr8t", "great"],
]
TEXTS = st.lists(
    st.sampled_from([*dict(OVERRIDES), "see", ".", "u!!!u", "dont", "w/it", "\n", " "]),
    min_size=1,
    max_size=9,
).map(" ".join)


@Language.component("test_annotator")
def annotate(doc):
    """Gives each token its own text as lemma, and the Doc a random projective tree."""
    rng = random.Random(len(doc))

    def attach(start, end, head):
        if start < end:
            root = rng.randrange(start, end)
            doc[root].head, doc[root].dep_ = (
                doc[root if head is None else head],
                "ROOT" if head is None else "child",
            )
            attach(start, root, root)
            attach(root + 1, end, root)

    attach(0, len(doc), None)
    for token in doc:
        token.lemma_, token.tag_, token.pos_ = token.text, "TAG", "NOUN"
        token.set_morph("Number=Sing")
    doc.spans["all"] = [Span(doc, 0, len(doc), "ALL")]
    doc.cats["seen"] = 1.0
    doc.user_data["text seen"] = doc.text
    return doc


def around(*components):
    nlp = spacy.blank("en")
    for name in components:
        component = nlp.add_pipe(name)
        if name == "entity_ruler":
            component.add_patterns(
                [
                    {"label": "GPE", "pattern": "New York", "id": "NY"},
                    {"label": "THING", "pattern": "something"},
                ]
            )
    return add_rewriting(nlp, overrides=OVERRIDES)


@pytest.fixture(scope="module")
def annotated():
    return around("test_annotator")


@given(TEXTS)
def test_the_original_doc_returns_with_a_valid_tree(annotated, text):
    original = annotated.make_doc(text)
    tokens = [token.text for token in original]
    doc = annotated(original)
    assert doc is original
    assert [token.text for token in doc] == tokens
    assert doc.user_data["text seen"] == doc._.normalized
    (root,) = [token for token in doc if token.head == token]
    assert root.dep_ == "ROOT"
    assert len(list(root.subtree)) == len(doc)
    assert all((token.tag_, token.pos_, str(token.morph)) == ("TAG", "NOUN", "Number=Sing") for token in doc)
    assert [(span.text, span.label_) for span in doc.spans["all"]] == [(doc[:].text, "ALL")]
    assert doc.cats == {"seen": 1.0}


def test_tokens_pair_off_or_share(annotated):
    assert [token.lemma_ for token in annotated("u dont see some thing")] == [
        "you",
        "do",
        "n't",
        "see",
        "something",
        "something",
    ]


@pytest.mark.parametrize("extra", [[], ["merge_entities"]])
def test_entities_and_sentences_come_back(extra):
    doc = around("sentencizer", "entity_ruler", *extra)("u saw nyc. ima get some thing")
    assert [(ent.text, ent.label_) for ent in doc.ents] == [("nyc", "GPE"), ("some thing", "THING")]
    assert [sentence.text for sentence in doc.sents] == ["u saw nyc.", "ima get some thing"]


def test_no_sentences_are_invented():
    assert not around("entity_ruler")("thanks alot u").has_annotation("SENT_START")


def test_saving_processes_and_context(tmp_path):
    around("entity_ruler").to_disk(tmp_path)
    pairs = spacy.load(tmp_path).pipe(
        [("to nyc", 1), ("to New York", 2)], as_tuples=True, n_process=2, batch_size=1
    )
    assert [(doc.ents[0].text, doc._.normalized, context) for doc, context in pairs] == [
        ("nyc", "to New York", 1),
        ("New York", "to New York", 2),
    ]


def test_the_rewriter_alone_gives_the_normalized_doc():
    nlp = around()
    nlp.remove_pipe("unlol_restorer")
    ((doc, context),) = nlp.pipe([("thanks alot", 7)], as_tuples=True)
    assert ([token.text for token in doc], context) == (["thanks", "a", "lot"], 7)


@pytest.mark.parametrize(
    "order", [["rewriter", "normalizer", "restorer"], ["normalizer", "restorer", "rewriter"], ["restorer"]]
)
def test_a_wrong_order_is_explained(order):
    nlp = spacy.blank("en")
    for name in order:
        nlp.add_pipe(f"unlol_{name}")
    with pytest.raises(UnlolError, match="before it"):
        nlp("hi")


def test_offsets_map_both_ways(annotated):
    offsets = OffsetMap(annotated("u saw nyc today"))  # you saw New York today
    assert [offsets.to_normalized(*span) for span in ((0, 1), (2, 5), (7, 8), (10, 15))] == [
        (0, 3),
        (4, 7),
        (8, 16),
        (17, 22),
    ]
    assert [offsets.to_original(*span) for span in ((0, 3), (4, 7), (12, 16), (17, 22))] == [
        (0, 1),
        (2, 5),
        (6, 9),
        (10, 15),
    ]
    with pytest.raises(UnlolError, match="<= 15"):
        offsets.to_normalized(0, 16)


def test_the_html_view_escapes_the_text(make_nlp):
    html = render(make_nlp(overrides=[["zz", "<img>"]])("<script>alert(1)</script> zz see u"), page=True)
    assert "<script>" not in html
    assert "<img>" not in html
    assert "<del>u</del><ins>you</ins><small>dropped letters · " in html


def test_the_config_that_trains_a_tagger_behind_the_normalizer(root, tmp_path, nlp):
    docs = [
        Doc(nlp.vocab, words=["see", word], tags=["V", tag]) for word, tag in (("you", "O"), ("people", "N"))
    ]
    DocBin(docs=docs).to_disk(tmp_path / "data.spacy")
    paths = {"paths.train": str(tmp_path / "data.spacy"), "paths.dev": str(tmp_path / "data.spacy")}
    train(root / "configs/tagger.cfg", tmp_path, overrides={**paths, "training.max_steps": 40})
    trained = spacy.load(tmp_path / "model-last")
    assert [trained(text)[1].tag_ for text in ("see u", "see ppl")] == ["O", "N"]
    weights = trained.config["training"]["score_weights"]
    assert {name: weight for name, weight in weights.items() if weight} == {"tag_acc": 1.0}


def test_a_normalizer_that_was_added_last_moves_to_the_front():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "New York"}])
    nlp.add_pipe("unlol_normalizer", config={"overrides": OVERRIDES})
    assert [ent.text for ent in add_rewriting(nlp)("to nyc").ents] == ["nyc"]
    assert nlp.config["nlp"]["pipeline"][:3] == ["unlol_normalizer", "unlol_rewriter", "entity_ruler"]


@pytest.mark.parametrize("text", ["u saw New York", "to New York"])
def test_the_same_doc_twice_in_a_batch(text):
    nlp = around("sentencizer", "entity_ruler", "merge_entities")  # the sentencizer takes whole batches
    doc = nlp.make_doc(text)
    assert [each is doc for each in nlp.pipe([doc, doc])] == [True, True]
    assert [ent.text for ent in doc.ents] == [doc[-1].text] == ["New York"]


def test_a_merge_takes_in_whole_edited_words():
    nlp = around("entity_ruler", "merge_entities")
    nlp.get_pipe("entity_ruler").add_patterns([{"label": "PLACE", "pattern": "York city"}])
    nlp.get_pipe("entity_ruler").remove("NY")
    doc = nlp("see nyc city")
    assert [(token.text, token.ent_type_) for token in doc] == [("see", ""), ("nyc city", "PLACE")]
    assert doc._.normalized == "see New York city"


def test_spans_and_tokens_kept_as_values_come_back_as_the_originals():
    plain = [1, {"a": 2}]

    @Language.component("keep_spans_as_values")
    def keep(doc):
        doc.user_data.update(found={"spans": [doc[-2:]], "token": doc[-1]}, plain=plain)
        return doc

    nlp = spacy.blank("en")
    nlp.add_pipe("keep_spans_as_values")
    doc = add_rewriting(nlp, overrides={"alot": "a lot"})("alot of good films")
    found = doc.user_data["found"]
    assert found["spans"][0].doc is found["token"].doc is doc
    assert (found["spans"][0].start, found["token"].i) == (2, 3)
    assert doc.user_data["plain"] is plain


def test_a_rule_with_a_straight_apostrophe_matches_a_correction_among_curly_ones():
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "FAULT", "pattern": "can't login"}])
    doc = add_rewriting(nlp)("it’s bad, i cant login")
    assert [ent.text for ent in doc.ents] == ["cant login"]
    assert doc._.normalized == "it’s bad, i can’t login"


def test_a_saved_pipeline_lends_its_model_and_settings(root, tmp_path):
    config = {"components.unlol_normalizer.overrides": [["nyc", "New York"], ["usd", "US$"]]}
    saved = spacy.load(root / "tests/data/format_3/pipeline", config=config)
    saved.to_disk(tmp_path / "saved")
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "New York"}])
    add_rewriting(nlp, pipeline=tmp_path / "saved", keep=["u"]).to_disk(tmp_path / "both")
    for one in (nlp, spacy.load(tmp_path / "both")):
        doc = one("u pay usd in nyc")
        assert (doc._.normalized, doc.ents[0].text) == ("u pay US$ in New York", "nyc")
        files = (each.get_pipe("unlol_normalizer").to_bytes() for each in (one, saved))
        assert len({len(own) for own in files}) == 1


def test_a_pipeline_that_cannot_be_used_changes_nothing(root, make_nlp):
    nlp, saved = spacy.blank("en"), root / "tests/data/format_3/pipeline"
    for arguments, message in (
        ({"pipeline": "no/such/folder"}, "Cannot load"),
        ({"pipeline": nlp}, "takes a folder"),
        ({"pipeline": saved, "treshold": 1}, "Unknown setting"),
    ):
        with pytest.raises(UnlolError, match=message):
            add_rewriting(nlp, **arguments)
    assert nlp.pipe_names == []
    with pytest.raises(UnlolError, match="already has a normalizer"):
        add_rewriting(make_nlp(), pipeline=saved)

"""The default method, with the bundled model."""

from pathlib import Path

import numpy as np
import pytest

from spacy_unlol import ModelError
from spacy_unlol.methods.ensemble import context_features, spelling_features
from spacy_unlol.methods.ensemble.network import Network
from spacy_unlol.methods.shared.protocol import Message
from spacy_unlol.text.negation import is_negative

LINES = (Path(__file__).parent.parent / "data/cases.tsv").read_text("utf8").splitlines()
CASES = [(line.startswith("?\t"), line.removeprefix("?\t").split("\t")) for line in LINES if line[0] != "#"]
KNOWN_FAILURE = pytest.mark.xfail(reason="the bundled model gets this wrong", strict=True)
UNSEEN_TYPOS = "the pilloww was uncomfrotable and the blankte thin"


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[KNOWN_FAILURE] * fails, id=case[0]) for fails, case in CASES]
)
def test_the_bundled_model(nlp, case):
    assert nlp(case[0])._.normalized == case[-1]


def test_the_bundled_models_accuracy_has_a_floor(nlp):
    """Known failures count too, so that marking a case does not hide a worse model."""
    assert np.mean([nlp(case[0])._.normalized == case[-1] for _, case in CASES]) >= 0.88


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("i dont know", "missing apostrophe"),
        ("i cant go", "missing apostrophe"),
        ("thanks alot", "missing space"),
        ("i need some thing to eat", "extra space"),
        ("that is sooooo good", "lengthening"),
        ("we are gonna win", "contraction"),
        ("see you 2morrow", "digit for sound"),
        ("so many ppl here", "dropped letters"),
        ("i recieved it", "typo"),
        ("i luv it", "sound spelling"),
        ("she is taller then me", "real word"),
        ("it is my bday today", "clipped word"),
        ("a ｌｏｖｅｌｙ day", "decorated letters"),
    ],
)
def test_each_edit_has_a_type_by_which_it_can_be_skipped(nlp, make_nlp, text, kind):
    assert [edit["type"] for edit in nlp(text)._.norm_edits] == [kind]
    assert make_nlp(skip_types=[kind])(f"{text}, thnaks")._.normalized == (
        f"{text}, thnaks" if kind == "typo" else f"{text}, thanks"
    )


def test_the_conventions_differ_as_their_labels_do(nlp, make_nlp):
    benchmark = make_nlp(convention="multilexnorm")
    assert nlp("my favourite song bro")._.normalized == "my favourite song bro"
    assert benchmark("thanks bro")._.normalized == "thanks brother"
    doc = benchmark("my favourite song")
    assert doc._.normalized == "my favorite song"
    assert doc._.norm_edits[0]["type"] == "regional spelling"


def test_acronyms_are_not_even_offered_without_the_setting(make_nlp):
    doc = make_nlp(threshold=0.0)("this is good af wtf omfg stfu ffs idk")
    assert not [
        form for token in doc for form, _ in token._.norm_candidates if "fuck" in form or "know" in form
    ]


def test_a_callers_words_may_carry_marks(nlp):
    normalize_words = nlp.get_pipe("unlol_normalizer").normalize_words
    assert normalize_words(["i", "(recieved),", "well-knwon", "", "<u>"]) == [
        *["i", "(received),", "well-known", "", "<u>"]
    ]
    assert normalize_words(["i", "did", "it", "my", "self!"]) == ["i", "did", "it", "myself!", ""]


def test_the_order_in_which_features_are_computed_does_not_matter(nlp, make_nlp, monkeypatch):
    expected = nlp(UNSEEN_TYPOS)._.norm_edits
    of_form, trait_blocks = spelling_features._of_form, context_features._trait_blocks
    monkeypatch.setattr(spelling_features, "_of_form", lambda *args: dict(reversed(of_form(*args).items())))
    monkeypatch.setattr(context_features, "_trait_blocks", lambda *args: trait_blocks(*args)[::-1])
    edits = make_nlp()(UNSEEN_TYPOS)._.norm_edits
    assert [edit["normalized"] for edit in edits] == [edit["normalized"] for edit in expected] != []
    assert [edit["confidence"] for edit in edits] == pytest.approx(
        [e["confidence"] for e in expected], abs=1e-3
    )


def test_a_feature_that_is_no_longer_computed_is_named(make_nlp, monkeypatch):
    of_form = spelling_features._of_form
    monkeypatch.setattr(spelling_features, "_of_form", lambda *args: dict(list(of_form(*args).items())[1:]))
    with pytest.raises(ModelError, match="strings: distance"):
        make_nlp()(UNSEEN_TYPOS)
    scorer = Network(["a", "b"], [(np.ones((1, 2), "f"), np.zeros(1, "f"))])
    with pytest.raises(ModelError, match="'b'"):
        scorer([(("a",), np.ones((1, 1)))])


def test_a_given_word_keeps_the_marks_around_it(nlp):
    words = ["it", "is", "(expencive),", "and", "beatiful!"]
    normalized = nlp.get_pipe("unlol_normalizer").normalize_words(words, targets=[2, 4])
    assert normalized == ["it", "is", "(expensive),", "and", "beautiful!"]


@pytest.mark.parametrize("text", ["it hasnt come", "i wouldnt've gone", "they can come now", "i am not"])
def test_no_candidate_loses_or_adds_a_negation(make_nlp, text):
    normalize_words, words = make_nlp().get_pipe("unlol_normalizer").normalize_words, text.split()
    forced = " ".join(normalize_words(words, targets=range(len(words))))
    assert is_negative(forced) == is_negative(text)


def test_a_word_of_no_list_keeps_its_nearest_common_words(nlp):
    method = nlp.get_pipe("unlol_normalizer").normalizer.method
    [forms] = method.pruned_forms([Message.of(["the", "wsll", "is", "damp"])])
    assert {"wall", "will", "well"} <= {form.form for form in forms if form.first == 1}
    assert sum(form.first == 1 and form.dropped_by != "screener" for form in forms) >= 2


@pytest.mark.parametrize("form", ["still looking", "off from", "less space"])
def test_a_word_is_cut_between_three_equal_letters(nlp, form):
    method = nlp.get_pipe("unlol_normalizer").normalizer.method
    [forms] = method.pruned_forms([Message.of(["it", "is", form.replace(" ", ""), "now"])])
    assert form in {found.form for found in forms}

"""Docs that are cut, joined and retokenized."""

import gc
import weakref
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import Doc, DocBin

FORMS = {"u": "you", "ur": "your", "r": "are", "thx": "thanks"}


@pytest.fixture(scope="module")
def fixed(make_nlp):
    return make_nlp(overrides=FORMS, threshold=1.0)


def joined(*spans, **options):
    return Doc.from_docs([span.as_doc(copy_user_data=True) for span in spans], **options)


def test_sentences_in_any_order_have_their_own_edits(fixed):
    doc = fixed("Hello there. see u soon. The unit was loud. thx ur kind. Get a u-bolt.")
    sentences = {
        doc[:3]: "Hello there.",
        doc[3:7]: "see you soon.",
        doc[7:12]: "The unit was loud.",
        doc[12:16]: "thanks your kind.",
        doc[16:]: "Get a u-bolt.",
    }
    for parts in permutations(sentences, 3):
        assert joined(*parts)._.normalized.strip() == " ".join(sentences[part] for part in parts)


@given(st.lists(st.sampled_from([*FORMS, "unit", "run", "a"]), min_size=1, max_size=12), st.data())
def test_any_parts_have_their_own_edits(fixed, words, data):
    doc = fixed(" and ".join(words))
    cuts = data.draw(
        st.lists(st.tuples(st.integers(0, len(doc) - 1), st.integers(1, 4)), min_size=1, max_size=4)
    )
    whole = joined(*(doc[start : start + size] for start, size in cuts))
    expected = [FORMS.get(token.text, token.text) for token in whole]
    assert whole._.normalized.split() == [token._.normalized for token in whole] == expected


def test_one_spelling_keeps_the_form_that_each_part_gave_it(make_nlp):
    first, second = (make_nlp(overrides={"ur": form}) for form in ("your", "you're"))
    whole = joined(first("Well now. ur dog")[3:], second(first.make_doc("ur ok. Hello"))[3:])
    assert whole._.normalized == "your dog Hello"


def test_parts_joined_without_a_space(fixed):
    assert Doc.from_docs([fixed("see u"), fixed("!")], ensure_whitespace=False)._.normalized == "see you!"


@pytest.mark.parametrize("word", ["u", "thx", "gonna"])
def test_a_word_keeps_its_edit_when_a_part_is_joined_to_it(make_nlp, word):
    forms = {**FORMS, "gonna": "going to"}
    doc = make_nlp(overrides=forms, threshold=1.0)(f"so {word} at home")
    whole = joined(doc[-1:], doc[1:-2], ensure_whitespace=False)
    assert whole._.normalized == f"home{forms[word]} "


def test_a_word_that_was_left_alone_gets_no_edit_of_the_same_word_elsewhere(fixed):
    edited, kept = fixed("see u soon"), fixed.make_doc("a u turn")
    assert joined(edited[:1], kept[1:])._.normalized == "see u turn"


def test_short_sentences_keep_their_edits_when_merging_has_reset_the_norms(make_nlp):
    nlp = make_nlp(overrides=FORMS, threshold=1.0)
    nlp.add_pipe("sentencizer")
    doc = nlp("Hello there. see u! Good night. u first.")
    with doc.retokenize() as retokenizer:
        for token in (token for token in doc if token.text == "u"):
            retokenizer.merge(doc[token.i : token.i + 1])
    assert "you" not in [token.norm_ for token in doc]
    hello, see, night, first = doc.sents
    assert joined(night, first, see, hello)._.normalized == "Good night. you first. see you! Hello there. "


def test_a_joined_doc_can_be_saved_and_normalized_again(fixed):
    doc = fixed("Hello there. see u soon. The unit was loud.")
    saved = DocBin(docs=[joined(doc[:3], doc[7:], doc[3:7])], store_user_data=True).to_bytes()
    (loaded,) = DocBin(store_user_data=True).from_bytes(saved).get_docs(fixed.vocab)
    assert (
        loaded._.normalized == fixed(loaded)._.normalized == "Hello there. The unit was loud. see you soon. "
    )


def test_a_doc_of_release_0_2(fixed):
    record = "u", "you", 0.9, "shorthand", (("you", 0.9),), ("you",), ()
    data = {("._.", "unlol_word", start, None): record for start in (0, 6)}
    doc = Doc(fixed.vocab, words=["u", "and", "unit"], user_data=data)
    assert (doc._.normalized, doc[0]._.normalized) == ("you and unit ", "you")


def test_tokens_follow_user_data_that_is_changed_from_outside(fixed):
    doc = fixed.make_doc("see u")
    doc.user_data["mine"] = doc[:1]
    assert doc[1]._.normalized == "u"
    doc.user_data.update(fixed("see u").user_data)
    assert doc[1]._.normalized == "you"
    alive = weakref.ref(doc)
    del doc
    gc.collect()
    assert alive() is None


def test_a_span_of_a_group_after_a_merge(fixed):
    doc = fixed("new york see u thx ok u r kind")
    doc.spans["hits"] = [doc[4:6]]
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[:2])
    span = doc.spans["hits"][0]
    assert span._.normalized == " ".join(FORMS.get(word, word) for word in span.text.split())


def test_a_doc_of_release_0_2_with_an_edit_that_touches_a_word(fixed):
    record = "w/", "with ", 0.9, "shorthand", (("with", 0.9),), ("with",), ()
    doc = Doc(
        fixed.vocab, words=["w/milk"], spaces=[False], user_data={("._.", "unlol_word", 0, None): record}
    )
    assert doc._.normalized == doc[0]._.normalized == "with milk"

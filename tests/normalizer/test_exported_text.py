"""Text as exports and keyboards leave it. The messages are model-written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol.methods import METHODS
from spacy_unlol.text.exports import without_clutter


@pytest.fixture(scope="module", params=METHODS)
def nlp(make_nlp, request):
    return make_nlp(method=request.param)


@pytest.mark.parametrize(
    "clutter",
    [
        "\\n",
        ".\\n\\n",
        "\\r\\n",
        "\\\\n",
        "&nbsp;",
        "&amp;nbsp;",
        "&quot;",
        "&lt;",
        "\u200b ",
        " \u200e",
        "â€\x9d",
    ],
)
def test_clutter_neither_hides_a_word_nor_is_damaged(nlp, clutter):
    text = f"see you 2morrow{clutter}2morrow is fine{clutter}and so is today"
    doc = nlp(text)
    assert doc._.normalized == text.replace("2morrow", "tomorrow")
    assert [text[edit["start"] : edit["end"]] for edit in doc._.norm_edits] == ["2morrow"] * 2


@pytest.mark.parametrize(
    "text",
    [
        "it is in C:\\nu\\ppl now",
        "answer yes\\no please",
        "so $1 \\neq 3 \\times 5$ holds",
        "they play R&amp;B and Q&amp;A",
        "we havenâ€™t eaten",
        "a very beauti-\nful gar-\r\nden",
        "save it as pic.avif or on msg.shop",
        "we like it 1) fast 2) cheap",
        "the fields are id,it,s,m",
        "Option C:\\nthat one is fine",
        "it is in D:\\ppl now",
        "the pic-\\nture is sharp",
        "a big prob\u00ad\nlem and a pic\u2010\r\nture",
        "a big prob=\nlem",
        "we read msgs.parquet and *.pic",
        "1.Food is great 2. The staff are slow",
        "#1 it is great 2. The ads are few",
        "it was f u n in the s u n",
        "it cound;t come",
        "they dind 't call",
        "it dosen t work",
    ],
)
def test_what_only_looks_like_a_word_stays(nlp, text):
    assert nlp(text)._.normalized == text


@pytest.mark.parametrize(
    ("written", "whole"),
    [
        ("haven;t", "haven't"),
        ("Hasn ' t", "Hasn't"),
        ("WON 'T", "WON'T"),
        ('we"ll', "we'll"),
        ("they' re", "they're"),
    ],
)
def test_a_contraction_with_a_mistyped_apostrophe(nlp, written, whole):
    [edit] = nlp(f"so {written} come")._.norm_edits
    assert (edit["original"], edit["normalized"], edit["type"]) == (written, whole, "missing apostrophe")


@pytest.mark.parametrize(
    ("text", "mended"),
    [
        ('"won;t start"', '"won\'t start"'),
        ("slow,isn;t it", "slow,isn't it"),
        ("it does;nt fit", "it doesn't fit"),
    ],
)
def test_a_mistyped_negation_is_mended_beside_any_mark(nlp, text, mended):
    assert nlp(text)._.normalized == mended


def test_a_dash_at_a_lines_end_hides_no_word(make_nlp):
    assert make_nlp()("we left early-\nbecuase it rained")._.normalized == "we left early-\nbecause it rained"


def test_a_broken_word_opens_no_sentence(make_nlp):
    text = "We read the infor-\nmation that was sent."
    assert make_nlp(restore_case=True)(text)._.normalized == text


def test_a_comma_between_variables_is_no_apostrophe(make_nlp):
    assert make_nlp()("for i,d in items")._.normalized == "for i,d in items"


def test_settings_outrank_a_mistyped_apostrophe(make_nlp):
    assert make_nlp(keep=["don;t"])("i don;t know")._.normalized == "i don;t know"
    assert make_nlp(skip_types=["missing apostrophe"])("i don;t know")._.normalized == "i don;t know"


def test_single_letters_that_are_words_are_not_spaced_out_letters(make_nlp):
    assert make_nlp()("r u a b c fan or r u i n")._.normalized.endswith("or r u i n")
    assert make_nlp()("y r u a liar")._.normalized == "why are you a liar"


def test_an_acronym_in_its_other_sense_is_not_expanded(make_nlp):
    nlp = make_nlp(expand_acronyms=True)
    assert nlp("the NP saw me, find an atm")._.normalized == "the NP saw me, find an atm"
    assert nlp("busy atm, IDK")._.normalized == "busy at the moment, I DON'T KNOW"


@given(
    st.lists(st.sampled_from(["\\", "n", "t", "a", " ", "&nbsp;", "\u200b", "â€", "™", ":", "."])).map(
        "".join
    )
)
def test_offsets_survive_the_clutter(line):
    assert len(without_clutter(line)) == len(line)

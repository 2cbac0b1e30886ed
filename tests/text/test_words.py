import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol.text.words import CLASSES, keys_of, split_words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("im gonna go", ["im", "gonna", "go"]),
        ("lol!!!so", ["lol", "!!!", "so"]),
        ("b/c w/o w/milk", ["b/c", "w/o", "w/", "milk"]),
        ("luv u😍😍", ["luv", "u", "😍😍"]),
        ("keep goin' now", ["keep", "goin'", "now"]),
        ("'keep goin' now", ["'", "keep", "goin", "'", "now"]),
        ("run `rm -r u` now", ["run", "`rm -r u`", "now"]),
        ("(#tag,@you)", ["(", "#tag", ",", "@you", ")"]),
    ],
)
def test_splitting(text, words):
    assert split_words(text) == words


@pytest.mark.parametrize(
    "text",
    [
        "@u_r",
        "#2morrow",
        "$GME",
        "http://a.b/u",
        "me@example.com",
        ":P",
        "&lt;",
        "8GB",
        "BA249",
        "7:30",
        "U.S",
        "III",
    ],
)
def test_markup_numbers_and_codes_are_classes(text):
    (key,) = keys_of(split_words(text))
    assert key in CLASSES


def test_keys_are_lower_case_with_repeats_cut_to_two():
    assert keys_of(["COOOOL", "Don’t", "2", "n00b", "goin'"]) == ["cool", "don't", "2", "n00b", "goin"]


@given(st.text())
def test_words_hold_every_visible_character_in_order(text):
    assert "".join("".join(split_words(text)).split()) == "".join(text.split())

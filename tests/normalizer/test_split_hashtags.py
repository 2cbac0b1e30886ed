import pytest
import spacy

import spacy_unlol
from spacy_unlol import normalize


def split(text, **settings):
    return normalize(text, split_hashtags=True, **settings)


@pytest.mark.parametrize(
    ("tag", "words"),
    [
        ("#FridayNightDinner", "Friday Night Dinner"),
        ("#thisisnotmyday", "this is not my day"),
        ("#STOPTHEWAR", "STOP THE WAR"),
        ("#BBCWeather", "BBC Weather"),
        ("#Top10Books", "Top 10 Books"),
        ("#40thanniversary", "40th anniversary"),
        ("#photography", "photography"),
        ("#PayPal", "PayPal"),
        ("#good_morning", "good morning"),
        ("#Mother'sDay", "Mother's Day"),
        ("#CaféCulture", "Café Culture"),
        ("#東京", "東京"),
        ("#sunset#beachlife", "sunset beach life"),
        ("#decade", "decade"),
        ("#" + "onemoretime" * 7, " ".join(["one more time"] * 7)),
    ],
)
def test_a_hashtag_becomes_its_words(tag, words):
    assert split(f"look: {tag}!") == f"look: {words}!"


@pytest.mark.parametrize(
    "text",
    [
        "my #2 pencil is the #1-ranked one in room #12b",
        "a tune in F#minor, written in C#",
        "paint it #ff8800 or #FFF",
        "see www.example.com/#aboutus or [this](#aboutus)",
        "type `#helloworld` there",
        "#include <stdio.h>",
        "I bought $AAPL and a #_",
    ],
)
def test_what_is_no_hashtag_stays(text):
    assert split(text) == text


def test_the_edit_has_offsets_and_alternatives(make_nlp):
    doc = make_nlp(split_hashtags=True)("luv #homemadebread")
    edit = doc._.norm_edits[1]
    assert (edit["start"], edit["end"], edit["type"]) == (4, 18, "hashtag")
    assert {"homemade bread", "home made bread"} <= {form for form, _ in doc[-1]._.norm_candidates}


def test_the_users_settings_outrank_the_model():
    text = "#greenapple #redwine #blueskies"
    assert (
        split(text, blocklist=["apple"], keep=["#redwine"], vocabulary=["BlueSkies"])
        == "#greenapple #redwine blueskies"
    )
    assert split("#tbt", overrides={"#tbt": "Throwback Thursday"}) == "Throwback Thursday"
    assert split("#homemadebread", threshold=1) == "#homemadebread"


@pytest.mark.parametrize("tag", ["#LondonCalling", "#VisitLondon", "#WeLoveLondonToo", "#London"])
def test_an_entity_in_a_hashtag_lands_on_the_whole_hashtag(tag):
    nlp = spacy.blank("en")
    nlp.add_pipe("entity_ruler").add_patterns([{"label": "GPE", "pattern": "London"}])
    doc = spacy_unlol.add_rewriting(nlp, split_hashtags=True)(f"off we go {tag} today")
    assert [entity.text for entity in doc.ents] == [tag]


def test_the_token_after_the_sign_carries_the_words(make_nlp):
    doc = make_nlp(split_hashtags=True)("#GameNight")
    assert [(token.text, token._.normalized) for token in doc] == [("#", ""), ("GameNight", "Game Night")]

import pytest

from spacy_unlol import normalize
from spacy_unlol.pipeline.component import bundled_resources
from spacy_unlol.training.finishing.own_capitals import with_own_capitals


def restored(text, **settings):
    return normalize(text, restore_case=True, **settings)


@pytest.mark.parametrize(
    "text",
    [
        "I moved to San Francisco in March. It was a long trip!",
        "My uncle Mark left a mark on the wall.",
        "She bought an iPad at McDonald's with her NASA card.",
        "Ask Mr. Jones, i.e. the owner.",
        "@sam Thanks, see http://example.com/london and `print(paris)`  on  Monday",
        "Then open london.paris for me.",
        "20 people came from Canada.",
        "I’m in O’Brien’s class.\nIt's French.",
    ],
)
def test_capitals_come_back_and_nothing_else_changes(text):
    assert restored(text.lower()) == restored(text) == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("THE FBI CAME TO JOHN'S CAR IN TEXAS", "The FBI came to John's car in Texas"),
        ("I Really Want To Visit Japan With My iPhone", "I really want to visit Japan with my iPhone"),
        ("that was SO Good in berlin", "That was SO Good in Berlin"),
        ("Angela Merkel, Paris, France", "Angela Merkel, Paris, France"),
    ],
)
def test_only_shouting_and_title_case_lose_capitals(text, expected):
    assert restored(text) == expected


def test_a_corrected_and_recased_word_is_one_edit(make_nlp):
    doc = make_nlp(restore_case=True)("im in england on wendesday")
    assert [(e["original"], e["normalized"], e["type"]) for e in doc._.norm_edits] == [
        ("im", "I'm", "missing apostrophe"),
        ("england", "England", "capitals"),
        ("wendesday", "Wednesday", "typo"),
    ]
    assert doc[-1]._.norm_candidates[0][0] == "Wednesday"


def test_the_users_words_have_the_users_case():
    vocabulary = ["ZorbaFlex", "numpy", "Blue Kettle"]
    assert restored("numpy runs zorbaflex's app at blue kettle, not numpy", vocabulary=vocabulary) == (
        "Numpy runs ZorbaFlex's app at Blue Kettle, not numpy"
    )
    assert restored("london and paris", keep=["london"]) == "london and Paris"
    assert (
        restored("WE LOVE THE BA SO MUCH", overrides={"ba": "Big Apple"}) == "We love the Big Apple so much"
    )


def test_a_fields_own_words_have_the_fields_case(make_nlp):
    lines = [
        "we run ZorbaFlex with quuxlib in london",
        "is ZorbaFlex or quuxlib used in london",
        "try zorbaflex",
    ]
    nlp = make_nlp(restore_case=True, threshold=0.9)
    field = with_own_capitals(bundled_resources(), lines, {"zorbaflex", "quuxlib", "london"})
    nlp.get_pipe("unlol_normalizer").use(field)
    assert (
        nlp("we met quuxlib and zorbaflex in london")._.normalized == "We met quuxlib and ZorbaFlex in London"
    )


def test_a_retweets_markup_stays():
    assert restored("rt @ sarah : we went to paris") == "rt @ sarah : We went to Paris"


def test_another_language_is_left_alone():
    text = "no sé por qué pero tengo muchas ganas de verte"
    assert restored(text) == text


def test_a_message_does_not_depend_on_its_batch(make_nlp, root):
    nlp, texts = make_nlp(restore_case=True), (root / "assets/sample_corpus.txt").read_text().splitlines()
    assert [doc._.norm_edits for doc in nlp.pipe(texts)] == [nlp(text)._.norm_edits for text in texts]

"""What holds whichever method is chosen."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_unlol import UnlolError
from spacy_unlol.en import tables
from spacy_unlol.methods import METHODS

FRAGMENTS = [
    *[
        "u",
        "r",
        "2",
        "gonna",
        "Dont",
        "THX",
        "w/",
        "b/c",
        "sooooo",
        "some thing",
        "its",
        "goin'",
        "gr8t",
        "alot",
        "beleive",
    ],
    *[
        "the",
        "i",
        "😍",
        "é",
        "İ",
        "ß",
        "n't",
        "'",
        "’",
        "`",
        "...",
        "!!!",
        "/",
        "-",
        "<s>",
        "\n",
        "\t",
        "\x00",
        "  ",
        " ",
        " ",
        " ",
    ],
]
TEXTS = st.lists(
    st.sampled_from(FRAGMENTS) | st.text(max_size=5) | st.text("abdeginorstu24", max_size=9), max_size=12
).map("".join)
MARKUP = st.sampled_from(["@", "#", "https://example.com/", "www.example.com/"])


@pytest.fixture(scope="module", params=METHODS)
def method(request):
    return request.param


@pytest.fixture(scope="module")
def nlp(make_nlp, method):
    return make_nlp(method=method)


@pytest.fixture(scope="module")
def reloaded(nlp, tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    nlp.to_disk(folder)
    return spacy.load(folder)


def results(doc):
    return doc._.norm_edits, [token._.norm_candidates for token in doc]


def test_it_works_out_of_the_box_and_prints_nothing(nlp, capfd):
    assert nlp("i luv u, see u 2morrow")._.normalized == "i love you, see you tomorrow"
    assert nlp("We met Siobhan at the station.")._.norm_edits == []
    assert capfd.readouterr() == ("", "")


def test_only_the_targets_change_whatever_the_threshold(make_nlp, method):
    normalizer = make_nlp(method=method, threshold=1.0).get_pipe("unlol_normalizer")
    assert normalizer.normalize_words(["see", "u", "2morrow"], [2]) == ["see", "u", "tomorrow"]
    assert normalizer.normalize_words(["see", "u"], []) == ["see", "u"]
    assert normalizer.normalize_words([]) == []
    with pytest.raises(UnlolError, match="indices from 0 to 1"):
        normalizer.normalize_words(["see", "u"], [2])


def test_precedence(make_nlp, method):
    nlp = make_nlp(
        method=method,
        overrides=[["u", "thee"], ["luv", "love"]],
        keep=["U", "2morrow"],
        blocklist=["love", "people"],
    )
    assert nlp("i luv u 2morrow")._.normalized == "i love thee 2morrow"
    output = nlp.get_pipe("unlol_normalizer").normalize_words(["u", "2morrow", "ppl"], [1, 2])
    assert output[:2] == ["thee", "2morrow"]
    assert output[2] != "people"


def test_slurs_are_neither_produced_nor_offered(nlp):
    for word in ("niggga", "niggaaa", "nigg", "faggt", "faggotsss"):
        forms = [form for form, _ in nlp(f"that {word} again")[1]._.norm_candidates]
        forms.append(nlp.get_pipe("unlol_normalizer").normalize_words(["that", word], [1])[1])
        assert not set(forms) & tables.slurs()


def test_a_huge_word_passes_through(nlp):
    word = "ha" * 50_000
    assert nlp.get_pipe("unlol_normalizer").normalize_words(["see", "u", word], [1, 2]) == [
        "see",
        "you",
        word,
    ]
    assert nlp(f"{word} see u")._.normalized == f"{word} see you"


@given(TEXTS)
def test_edits_and_normalized_text_agree(nlp, text):
    doc = nlp(text)
    assert doc.text == text
    assert [token.text for token in doc] == [token.text for token in nlp.make_doc(text)]
    for edit in reversed(doc._.norm_edits):
        assert doc.text[edit["start"] : edit["end"]] == edit["original"]
        assert edit["original"].lower() != edit["normalized"].lower()
        assert 0 <= edit["confidence"] <= 1
        text = text[: edit["start"]] + edit["normalized"] + text[edit["end"] :]
    assert text == doc._.normalized
    assert "".join("".join(token._.normalized for token in doc).split()) == "".join(text.split())


@given(st.lists(TEXTS, max_size=4), st.data())
def test_any_words_can_be_targets(nlp, words, data):
    targets = [i for i in range(len(words)) if data.draw(st.booleans())]
    output = nlp.get_pipe("unlol_normalizer").normalize_words(words, targets)
    assert all(
        form == word for i, (form, word) in enumerate(zip(output, words, strict=True)) if i not in targets
    )


@given(TEXTS, MARKUP, st.sampled_from(["u", "2morrow", "luv_u", "sooooo", "dont"]), TEXTS)
def test_urls_mentions_and_hashtags_are_untouched(nlp, before, prefix, body, after):
    start, end = len(before) + 1, len(before) + 1 + len(prefix + body)
    doc = nlp(f"{before} {prefix}{body} {after}")
    assert not [edit for edit in doc._.norm_edits if edit["start"] < end and edit["end"] > start]


@settings(max_examples=15)
@given(st.lists(TEXTS, min_size=2, max_size=8))
def test_the_same_result_alone_in_a_batch_in_threads_and_after_saving(nlp, reloaded, texts):
    with ThreadPoolExecutor(3) as pool:
        threaded = [results(doc) for doc in pool.map(nlp, texts)]
    assert [results(nlp(text)) for text in texts] == threaded
    assert [results(doc) for doc in reloaded.pipe(texts)] == threaded


@pytest.mark.parametrize("method", ["ensemble", "unlol", "graph", "syllable"])
def test_an_acronym_is_not_taken_for_one_word(make_nlp, method):
    assert make_nlp(method=method)("omg that is so funny")._.normalized == "omg that is so funny"

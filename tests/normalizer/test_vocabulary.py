import random

import pytest
import spacy

from spacy_unlol.methods import METHODS


@pytest.mark.parametrize("method", METHODS)
def test_own_words_stay_and_are_offered(make_nlp, method):
    text = "i take zorvatil and Tomorow, not zorvatyl or zorvatils"
    assert "zorvatyl" in make_nlp(method=method)(text)._.normalized
    doc = make_nlp(method=method, vocabulary=["Zorvatil", "tomorow", "c++"])(text)
    assert doc._.normalized == "i take zorvatil and Tomorow, not zorvatil or zorvatils"


def test_an_own_word_needs_no_context_and_never_replaces_a_dictionary_word(make_nlp):
    nlp = make_nlp(vocabulary=["zorvatil", "remitance"])
    texts = ["zorvatyl", "my Zorvatyl box", "the remittance is late"]
    assert [nlp(text)._.normalized for text in texts] == ["zorvatil", "my Zorvatil box", texts[2]]


def test_a_long_list_is_saved_with_the_pipeline_and_spares_ordinary_words(make_nlp, tmp_path):
    rng = random.Random(0)
    words = ["".join(rng.choices("abcdefghiklmnoprstuv", k=rng.randint(5, 11))) for _ in range(5000)]
    make_nlp(vocabulary=[*words, "zorvatil"]).to_disk(tmp_path)
    text = "my doctor gave me zorvatli and the other tablets were recieved later"
    assert spacy.load(tmp_path)(text)._.normalized == text.replace("tli", "til").replace("cie", "cei")


def test_the_flags(unlol, tmp_path):
    (tmp_path / "words.txt").write_text("zorvatil\n")
    flags = ["--vocabulary", tmp_path / "words.txt", "--skip-types", "contraction,clipped word"]
    output = unlol("normalize", "--text", "im gonna take zorvatyl on my bday", *flags)[1]
    assert output == "i'm gonna take zorvatil on my bday\n"
    output = unlol("normalize", "--text", "my favourite song", "--convention", "multilexnorm")[1]
    assert output == "my favorite song\n"

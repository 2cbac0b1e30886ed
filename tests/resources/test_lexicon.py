import pytest

from spacy_unlol import UnlolError
from spacy_unlol.resources.lexicon import Kind, Lexicon, Usage, read_word_list


def build(usage, listed):
    return Lexicon.build({"the": Usage(1000), **usage}, {"the": (10, Kind.WORD), **listed})


def test_a_standard_word_is_listed_and_frequent_enough():
    lexicon = build(
        {"cat": Usage(3), "gnu": Usage(2), "kat": Usage(9)}, dict.fromkeys(["cat", "gnu"], (20, Kind.WORD))
    )
    assert lexicon.standard == {"the", "cat"}
    assert [lexicon.is_noisy(word) for word in ("cat", "gnu", "gnu's", "kat", "unseen")] == [
        False,
        False,
        False,
        True,
        True,
    ]


def test_the_papers_rules_for_single_letters_and_rt():
    lexicon = build(dict.fromkeys(["a", "i", "u", "rt"], Usage(20)), dict.fromkeys("aiu", (10, Kind.WORD)))
    assert lexicon.standard == {"the", "a", "i", "rt"}


def test_a_listed_name_that_nobody_capitalizes_is_noisy():
    lexicon = build(
        {"ur": Usage(99, 0.02), "oslo": Usage(99, 0.8)}, dict.fromkeys(["ur", "oslo"], (50, Kind.NAME))
    )
    assert lexicon.is_noisy("ur")
    assert "oslo" in lexicon.standard


def test_a_users_word_list(tmp_path):
    path = tmp_path / "words.txt"
    path.write_bytes("Cat\r\n\r\nDon’t\r\n".encode("utf-16"))
    assert set(read_word_list(path)) == {"cat", "don't"}
    path.write_text("cat\ndog\tbig\n")
    with pytest.raises(UnlolError, match="line 2"):
        read_word_list(path)


def test_a_corpus_without_standard_words_is_refused():
    with pytest.raises(UnlolError, match="--min-count"):
        Lexicon.build({"hola": Usage(5)}, {"the": (10, Kind.WORD)})

import pytest

from spacy_unlol import UnlolError
from spacy_unlol.io.dictionary import read_words
from spacy_unlol.io.typos import read_listed_words
from spacy_unlol.resources.lexicon import read_word_list


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "words").write_text(text)
        return read_words(tmp_path / "words")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "# mine\ngud\n\n new york \n",
        "gud,3\nnew york,12\n",
        "gud\t0.5\nnew york\t0.25\n",
        "      3 gud\n     12 new york\n",
        "gud 3\nnew york 12\n",
        "id;Word;note\n1;gud;slang\n2;new york;\n",
        "spelling,uses\ngud,3\nnew york,12\n",
        '"gud",\n"new york",\n',
        "gud, new york",
        "Details,Values\nword,count\ngud,3\nnew york,12\n",
        "gud\n\nnew york\t12\n",
        '[\n "gud",\n "new york"\n]',
        '{"gud": 3, "new york": 12}',
        "gud # slang\nnew york  # a city\n",
        "- gud\n- new york\n",
        "# Mine\n\n1. gud\n2. new york\n",
        'words:\n  - gud\n  - "new york"\n',
        "'gud', 'new york'",
        "| word | count |\n|---|--:|\n| gud | 3 |\n| new york | 12 |\n",
        "```csv\ngud,3\nnew york,12\n```\n",
        '```json\n["gud", "new york"]\n```\n\n',
        'word,count\ngud,3\n"new\nyork",12\n',
        "My report\t\n\t\ngud\t3\nnew york\t12\n",
        "gud\t1 300\nnew york\t12\n",
        *(f"gud\t{missing}\nnew york\t12\n" for missing in ("NaN", "n/a", "#DIV/0!", "about 12")),
    ],
)
def test_a_list_in_each_layout(read, text):
    assert read(text) == ["gud", "new york"]


def test_phrases_keep_their_numbers_and_marks(read):
    words = ["windows 10", "Washington, D.C.", "#tbt", "420", "'tis", "-ish"]
    assert read("\n".join(words)) == words


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n# none\n", "no words"),
        ("[]", "no words"),
        ("word,count\n", "no words"),
        (",3\n,12\n", "no words"),
        ("['gud', 'lol']", "JSON"),
        ("a,b\nc,d\n", "several columns"),
        ('[{"a": 1}]', "JSON"),
    ],
)
def test_a_list_is_never_silently_empty_or_garbled(read, text, message):
    with pytest.raises(UnlolError, match=message):
        read(text)


def test_a_training_list_loses_its_counts_and_is_not_silently_empty(tmp_path, caplog):
    (tmp_path / "a").write_text("gud,3\ncat/S\n")
    (tmp_path / "b").write_text("gud cat dog\n")
    assert list(read_listed_words(tmp_path)) == ["gud", "cat"]
    assert "b holds no single words" in caplog.text


def test_words_with_spaces_between_them_are_not_silently_one_phrase(read, caplog):
    assert read("gud lol bae yeet sus\n") == ["gud lol bae yeet sus"]
    assert "one phrase" in caplog.text


def test_a_word_without_a_count_is_no_title(read):
    assert read("gud\n\nlol\t3\nbae\t2\n") == ["gud", "lol", "bae"]


def test_a_row_of_totals_is_no_word(read):
    assert read('word,count\ngud,"1,200"\nlol,3\nTotal,"1,203"\n') == ["gud", "lol"]
    assert read("gud\t5\nlol\t3\nTotal\t8\n") == ["gud", "lol"]
    assert read("gud\t5\nlol\t3\ntotal\t2\n") == ["gud", "lol", "total"]


@pytest.mark.parametrize(
    "text",
    [
        "word,count\ngud,1200.0\ncat,3\n",
        '"count";"word"\n"12";"gud"\n"3";"cat"\n',
        "My words,,\n,,\nid,word,note\n1,gud,slang\n2,cat,\n",
    ],
)
def test_training_lists_may_be_tables(read, tmp_path, text):
    assert read(text) == ["gud", "cat"]
    assert list(read_listed_words(tmp_path / "words")) == ["gud", "cat"]
    assert list(read_word_list(tmp_path / "words")) == ["gud", "cat"]

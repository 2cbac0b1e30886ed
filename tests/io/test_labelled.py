import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_unlol import UnlolError
from spacy_unlol.io.dictionary import read_dictionaries
from spacy_unlol.io.labelled import LABELLED_FORMATS, Labelled, read_labelled, read_tagged, restore_case
from spacy_unlol.io.records import read_messages

EXPECTED = [Labelled(["c", "2"], ["see", "2"]), Labelled(["some", "thing"], ["something", ""])]
PIECES = [
    "\t",
    "\n",
    "\r",
    " | ",
    "1",
    "u",
    '"',
    ",",
    "[",
    "]",
    "{",
    "}",
    ":",
    '"input"',
    '"output"',
    "text",
    "\x00",
    "é",
]


@pytest.mark.parametrize(
    "text",
    [
        "c\tsee\n2\t2\n\nsome\tsomething\nthing\t\n",
        "c\tsee\r\n2\t2\r\n\r\nsome\tsomething\r\nthing\r\n",
        "2\nc\tOOV\tsee\n2\tNO\t2\n2\nsome\tIV\tsomething\nthing\tIV\t\n",
        '[{"input": ["c", "2"], "output": ["see", "2"]}, {"input": ["some", "thing"], "output": ["something", ""]}]',
    ],
)
def test_each_format_is_recognized(tmp_path, text):
    (tmp_path / "data").write_bytes(text.encode())
    assert read_labelled(tmp_path / "data") == EXPECTED


def test_lwwl11_has_several_golds(tmp_path):
    (tmp_path / "data").write_text("12\tdef | definitely | deaf\n")
    assert read_labelled(tmp_path / "data") == [Labelled(["def"], ["definitely"], ("deaf",))]


def test_a_bad_line_is_named(tmp_path):
    (tmp_path / "data").write_text("c\tsee\nu you\n")
    with pytest.raises(UnlolError, match="line 2: expected `word TAB form`"):
        read_labelled(tmp_path / "data")


def test_restoring_case_takes_no_labels():
    restored = restore_case(
        [Labelled(["lol", "u"], ["lol", "you"])], [Labelled(["LOL", "U"], ["laughing out loud", "you"])]
    )
    assert restored == [Labelled(["LOL", "U"], ["lol", "you"])]


def test_a_users_dictionary(tmp_path):
    (tmp_path / "slang.tsv").write_text("UR\tyour\nur\tyou’re\n\nsoooo\tso\n")
    assert read_dictionaries([tmp_path / "slang.tsv"]) == {"ur": ["your", "you're"], "soo": ["so"]}


@settings(max_examples=400)
@given(
    st.binary(max_size=60)
    | st.lists(st.sampled_from(PIECES), max_size=30).map(lambda parts: "".join(parts).encode()),
    st.sampled_from([None, *LABELLED_FORMATS, ".csv", ".tsv", ".jsonl"]),
)
def test_any_bytes_give_data_or_a_clear_error(tmp_path, data, kind):
    path = tmp_path / f"data{kind}"
    path.write_bytes(data)
    try:
        if kind and kind.startswith("."):
            assert all(message.strip() for message in read_messages(path))
        else:
            assert all(len(message.words) == len(message.golds) for message in read_labelled(path, kind))
    except UnlolError as error:
        assert path.name in str(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("see\tsee\t\nu\tyou\tcheck this\n", "line 2: it is neither.*--format"),
        ("c\tsee\n" * 30 + "u\tyou\tcheck this\n", "line 31: it is neither"),
        ("# text = u\n1\tu\tyou\tPRON\tPRP\t_\t0\troot\t_\t_\n", "CoNLL-U"),
    ],
)
def test_further_columns_are_not_taken_for_labels(tmp_path, text, message):
    (tmp_path / "data").write_text(text)
    with pytest.raises(UnlolError, match=message):
        read_labelled(tmp_path / "data")


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_labelled, "My labels\t\t\n\nu\tOOV\tyou\n"),
        (read_labelled, "Values\t\t\nu\tOOV\tyou\n"),
        (read_labelled, "My labels\t\n\nu\tyou\n"),
        (read_tagged, "Values\t\nu\tO\n"),
    ],
)
def test_a_title_is_no_labelled_word(tmp_path, read, text):
    (tmp_path / "labels").write_text(text)
    with pytest.raises(UnlolError, match="line 1"):
        read(tmp_path / "labels")


def test_a_spreadsheets_quotation_marks_are_no_part_of_words(tmp_path):
    (tmp_path / "tags").write_text('"u"\t"O"\n""""\t","\n')
    assert read_tagged(tmp_path / "tags") == [(["u", '"'], ["O", ","])]
    (tmp_path / "tags").write_text('"u"\tO\n"\t"\n')
    assert read_tagged(tmp_path / "tags") == [(['"u"', '"'], ["O", '"'])]


@pytest.mark.parametrize(
    "text",
    [
        "word\tform\nc\tsee\n2\t2\n\nsome\tsomething\nthing\t\n",
        "Values\t\nRaw\tNormalized\n\nc\tsee\n2\t2\n\nsome\tsomething\nthing\t\n",
        "c\tsee  # or sea?\n2\t2\n\nsome\tsomething\nthing\t\n",
    ],
)
def test_a_header_or_a_comment_is_no_label(tmp_path, text):
    (tmp_path / "data").write_text(text)
    assert read_labelled(tmp_path / "data") == EXPECTED


def test_tags_are_not_taken_for_forms(root):
    with pytest.raises(UnlolError, match="holds tags"):
        read_labelled(root / "assets/sample_tagged.conll")

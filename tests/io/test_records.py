import gzip

import pytest

from spacy_unlol import UnlolError
from spacy_unlol.io.lines import MAX_LINE_LENGTH
from spacy_unlol.io.records import ReadOptions, open_source, read_messages

TABLE = 'id,text\n1,"c u, café"\n2,"two\nlines"\n3,\n'
ROWS = [["1", "c u, café"], ["2", "two\nlines"], ["3", ""]]


@pytest.fixture
def read(tmp_path):
    def read(data, name="in.csv", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return list(open_source(tmp_path / name, ReadOptions(**options)).good_records())

    return read


@pytest.mark.parametrize(
    "data",
    [
        TABLE,
        *(
            TABLE.encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        gzip.compress(TABLE.encode("utf-16")),
        TABLE.replace("\n", "\r\n"),
        TABLE.replace("\n", "\r"),
        'id;text\n1;c u, café\n2;"two\nlines"\n3;\n',
        'sep=|\nid|text\n1|c u, café\n2|"two\nlines"\n3\n',
        "Exported messages\n\n" + TABLE,
        "Text,\n" + TABLE,
        TABLE.replace("id,text", "id,TEXT "),
        'id, text\n1, "c u, café"\n2, "two\nlines"\n3, \n',
        TABLE.replace("\n2", "\n\n,\n2"),
    ],
)
def test_a_table_as_people_save_it(read, data):
    records = read(data)
    assert [record.fields for record in records] == ROWS
    assert [record.text for record in records] == [row[1] for row in ROWS]


def test_tsv_with_and_without_quoting(read):
    records = read('id\ttext\n1\t"hi" she said\n2\t"a\tb ""c"""\n', "in.tsv")
    assert [record.text for record in records] == ['"hi" she said', 'a\tb "c"']
    records = read('id\ttext\n1\t"left open\n2\tshut"\n3\t"two\nlines"\n', "in.tsv")
    assert [record.text for record in records] == ['"left open', 'shut"', "two\nlines"]


def test_another_code_page_needs_its_name(read):
    data = "text\nпривет u\n".encode("cp1251")
    with pytest.raises(UnlolError, match=r"line 2.*--encoding"):
        read(data)
    assert read(data, encoding="cp1251")[0].text == "привет u"


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("in.csv", "a,b\n1,2\n", "no column is the text among 'a', 'b'.*--column"),
        ("in.csv", "tweet,body\n1,2\n", "several columns.*--column"),
        ("in.csv", "id,text\n1,a\n2,b,c\n", "line 3: it has 3 cells"),
        ("in.csv", 'id,text\n1,"open\n2,b\n', "line 2: its quotation marks"),
        ("in.csv", b"PK\x03\x04", "Save it as CSV"),
        ("in.jsonl", '{"text": "a"}\n{"text": \n', "line 2: it is not valid JSON"),
        ("in.jsonl", '{"id": 1}\n', "line 1: no column"),
        ("in.jsonl", "[1]\n", "not a JSON object"),
        ("in.txt.gz", gzip.compress(b"hello\n" * 99)[:-9], "damaged gzip"),
        ("in.txt", "é\n".encode() + b"caf\xe9\n", "line 2: it is not valid utf-8"),
    ],
)
def test_bad_input_names_the_place_and_the_remedy(read, name, data, message):
    with pytest.raises(UnlolError, match=message):
        read(data, name)


def test_an_oversized_line_or_field_names_the_limit(read):
    with pytest.raises(UnlolError, match=r"line 1: longer than the limit of 1,000,000"):
        read("a" * (MAX_LINE_LENGTH + 1), "in.txt")
    with pytest.raises(UnlolError, match=r"line 2: a field is longer than the limit of 1,000,000"):
        read('text\n"' + ("a" * 1000 + "\n") * 1001 + '"\n')


def test_a_corpus_folder_of_mixed_files(tmp_path):
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress(b"one\n\ntwo\n"))
    (tmp_path / "b.csv").write_text("id,Message\n1,three\n")
    (tmp_path / "c.jsonl").write_text('{"text": "four \\ud83d"}\n')
    (tmp_path / "README.md").write_text("not a message")
    assert list(read_messages(tmp_path)) == ["one", "two", "three", "four \ufffd"]

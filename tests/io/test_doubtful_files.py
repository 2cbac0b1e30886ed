"""Files that can be read in two ways."""

import csv
import io

import pytest

from spacy_unlol import UnlolError
from spacy_unlol.io.records import ReadOptions, open_source


@pytest.fixture
def texts(tmp_path):
    def texts(data, name="in.txt", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return [record.text for record in open_source(tmp_path / name, ReadOptions(**options)).good_records()]

    return texts


@pytest.mark.parametrize("cell", ["see u at:\n\tthe park", "name\nal\tbo", "a\n\n\tb\n\tc"])
def test_a_quoted_tsv_cell_whose_lines_look_like_rows(texts, cell):
    csv.writer(stream := io.StringIO(newline=""), "excel-tab").writerows(
        [["id", "text"], [1, cell], [2, "thx"]]
    )
    assert texts(stream.getvalue(), "in.tsv") == [cell, "thx"]


def test_the_user_can_say_what_quotes_are(texts, caplog):
    table = 'id\ttext\n1\t"open\n2\tshut"\n3\t"hi"\n'
    assert texts(table, "in.tsv", quoted=True) == ["open\n2\tshut", "hi"]
    assert texts(table, "in.tsv", quoted=False) == ['"open', 'shut"', '"hi"']
    assert not caplog.text
    texts(table, "in.tsv")
    assert "--quotes" in caplog.text


@pytest.mark.parametrize("order", [1, -1])
def test_windows_1252_that_happens_to_be_valid_utf8(texts, order):
    lines = ["the café is open", "THE CAFÉ’S OPEN", "“CAFÉ”"][::order]
    assert texts("".join(line + "\n" for line in lines).encode("cp1252")) == lines


def test_utf8_after_windows_1252_is_read_with_a_notice(texts, caplog):
    assert texts("café\n".encode("cp1252") + "café\nağa\nда 😀\n".encode()) == [
        "café",
        "café",
        "ağa",
        "да 😀",
    ]
    assert "line 2: UTF-8 among" in caplog.text


@pytest.mark.parametrize("encodings", [("utf-8", "utf-16"), ("utf-8", "utf-16-le"), ("utf-16", "utf-8")])
@pytest.mark.parametrize("lines", [1, 200])
def test_lines_appended_in_another_width_are_refused(texts, encodings, lines):
    with pytest.raises(UnlolError, match=rf"line {lines + 1}: .*joined"):
        texts(("see u\n" * lines).encode(encodings[0]) + "thx ppl\n".encode(encodings[1]))


@pytest.mark.parametrize("text", ["上海 “你好”", "ગુજરાતી ਪੰਜਾਬੀ"])
def test_other_scripts_in_utf16_are_not_taken_for_that(texts, text):
    assert texts(text.encode("utf-16")) == [text]


def test_a_table_named_as_text(texts, caplog):
    assert texts("id\ttext\r\n1\tsee u\r\n".encode("utf-16")) == ["see u"]
    assert texts("id\ttext\n", format="text") == ["id\ttext"]
    assert texts("id\tq1\n") + texts("id,text\n") == ["id\tq1", "id,text"]
    assert ("--format tsv" in caplog.text, "--format csv" in caplog.text) == (True, True)


def test_windows_1252_after_utf8_gets_no_advice_that_garbles(unlol, tmp_path):
    (tmp_path / "in.txt").write_bytes("café\n".encode() + "café\n".encode("cp1252"))
    status, _, message = unlol("normalize", tmp_path / "in.txt")
    assert (status, "two files were joined" in message, "--encoding" in message) == (1, True, False)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("in.csv", 'text\n"a\n```\n\nb"\nthx\n'),
        ("in.tsv", 'text\tid\n"a\n```\n\nb"\t1\nthx\t2\n'),
        ("in.json", '[{"text": "a\\n```\\n\\nb"},\n{"text": "thx"}]\n'),
    ],
)
def test_a_fence_around_the_data_is_no_part_of_it(texts, name, data):
    assert texts(f"\n```{name[3:]}\n{data}```\n\n", name) == texts(data, name) == ["a\n```\n\nb", "thx"]


@pytest.mark.parametrize("name", ["in.md", "in.Rmd", "in.mdx"])
def test_markdown_code_that_is_wrapped_over_lines_is_no_prose(texts, name):
    lines = ["> see `u` ok", "> run `rm", "> thx` now", "> and u", "", "one ` tick", "thx"]
    assert texts("\n".join(lines), name) == [lines[0], "", "", lines[3], "", *lines[5:]]

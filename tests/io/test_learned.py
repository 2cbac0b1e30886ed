import openpyxl
import pytest

from spacy_unlol import UnlolError
from spacy_unlol.io.learned import Learned, read_learned

TABLE = "written\tstandard\tuses\nelm\telm\t9\nelmm\telm\t2\n"
REVIEW = [
    ["written", "standard", "uses", "suggestion", "example", "type", "confidence", "proposed"],
    ["2", "to", "9", "", 'he said "2 be; or\nnot"', "digit for sound", "0.90", "to"],
    ["levono", "Lenovo", "3", "lenovo", "my levono", "variant", "", "levono"],
    ["pics", "", "3", "", "nice pics", "clipped word", "0.80", "pictures"],
    ["tru", "TRUE", "3", "", "so tru", "dropped letters", "0.99", "TRUE"],
    ["'+1", "agreed", "", "", "", "", "", ""],
]
ROWS = [
    ("2", "to", "to"),
    ("levono", "Lenovo", "levono"),
    ("pics", "pics", "pictures"),
    ("tru", "true", "true"),
    ("+1", "agreed", ""),
]


@pytest.mark.parametrize(
    "text",
    [
        f"```tsv\n{TABLE}```\n",
        f"~~~\n{TABLE}~~~",
        f"My own words\n\n{TABLE}",
        f"{TABLE}\ufeff{TABLE}",
        TABLE.replace("uses\n", "uses\nWritten\tStandard form\tUses\n"),
        f"Details\t\tValues\n{TABLE}Total\t\t11\n",
        "| written | standard |\n|---|:--|\n| elm | elm |\n| elmm | elm |\n",
    ],
    ids=["fence", "tildes", "title", "joined", "second header", "header above and total", "markdown"],
)
def test_what_stands_around_the_rows_is_no_word(tmp_path, text):
    (tmp_path / "learned.tsv").write_text(text, "utf8")
    assert read_learned(tmp_path / "learned.tsv") == Learned({"elm": 0}, {"elmm": ("elm", 0)})


def test_a_row_may_hold_a_phrase(tmp_path):
    (tmp_path / "learned.tsv").write_text("Corona  virus\tcoronavirus\nu turn\tu turn\n")
    assert read_learned(tmp_path / "learned.tsv") == Learned(
        {"u turn": 0}, {"corona virus": ("coronavirus", 0)}
    )


@pytest.mark.parametrize(("delimiter", "encoding"), [(",", "cp1252"), (";", "utf-8-sig"), ("\t", "utf-16")])
def test_a_review_as_a_spreadsheet_saves_it(tmp_path, delimiter, encoding):
    lines = [delimiter.join('"' + cell.replace('"', '""') + '"' for cell in row[::-1]) for row in REVIEW]
    (tmp_path / "t.csv").write_bytes("\r\n".join(["Our review", *lines, delimiter * 7]).encode(encoding))
    assert [row[1:4] for row in read_learned(tmp_path / "t.csv").rows] == ROWS


@pytest.mark.parametrize("above", [[], [["Reviewed by", "Ana"]], [["Word", "Fix", *"abcdef"], ["March"]]])
def test_a_review_as_a_workbook(tmp_path, above):
    book = openpyxl.Workbook()
    for row in [*above, *REVIEW]:
        book.active.append([{"2": 2, "TRUE": True, "": None}.get(cell, cell) for cell in row])
    book.save(tmp_path / "t.xlsx")
    assert [row[1:4] for row in read_learned(tmp_path / "t.xlsx").rows] == ROWS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("written,standard,proposed\n,you,\n", "line 2: `written` is empty"),
        ("written,standard,proposed\nu,you,all,you\n", "line 2: it has more cells"),
        ("written,standard,proposed\nu you\n", "line 2: expected"),
        ("written,standard,standard,proposed\n", "two columns named `standard`"),
        ("<!DOCTYPE html>\n<table>\n", "write .csv or .tsv"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(UnlolError, match=message):
        read_learned(tmp_path / "t.csv")


def test_an_added_columns_name_does_not_hide_the_header(tmp_path):
    (tmp_path / "a.csv").write_text("written,standard,proposed,my note; ok\n2,to,to,fine\n")
    assert [(row.written, row.proposed) for row in read_learned(tmp_path / "a.csv").rows] == [("2", "to")]


def test_a_note_column_does_not_make_a_review_table_and_two_forms_get_a_warning(tmp_path, caplog):
    (tmp_path / "a.tsv").write_text("written\tstandard\tuses\ttype\nits\tit's\t9\tx\nits\tit\t1\tx\n")
    assert read_learned(tmp_path / "a.tsv") == Learned({}, {"its": ("it", 0)})
    assert "give it its column `proposed` back" in caplog.text

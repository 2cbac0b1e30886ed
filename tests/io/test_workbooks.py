import json
import re
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pandas
import pytest
from openpyxl.styles import Font

from spacy_unlol.io.records import ReadOptions, open_source, read_messages

MAY = datetime(2024, 5, 1)


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = openpyxl.Workbook()
    book.active.append(["=1+1", "notes"])
    sheet = book.create_sheet("Answers")
    for row in (
        ["Survey"],
        [],
        ["id", "when", "Text"],
        [7, MAY, "see u"],
        [],
        [8, None, None, "aside"],
        [9, None, "x"],
    ):
        sheet.append(row)
    sheet["C7"], sheet["C7"].data_type = "=thx ppl", "s"
    sheet["A3"].font = Font(bold=True)
    book.save("in.xlsx")
    return book


def values(sheet):
    return [list(row) for row in sheet.values]


def test_a_workbook_keeps_all_that_it_held(unlol, survey):
    status, _, messages = unlol("normalize", "in.xlsx", "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    sheet = book["Answers"]
    assert (status, "'Answers' is read" in messages, "formulas" in messages) == (0, True, True)
    assert values(book["Sheet"]) == [["=1+1", "notes"]]
    assert [row[:4] for row in values(sheet)] == values(survey["Answers"])
    assert [cell.value for cell in sheet["E"]][2:6] == ["normalized", "see you", None, None]
    assert (sheet["E7"].value[0], sheet["C7"].data_type, sheet["E7"].data_type) == ("=", "s", "s")
    assert sheet["E3"].font.bold


def test_a_workbook_in_other_formats(unlol):
    assert unlol("normalize", "in.xlsx")[1].splitlines()[:3] == [
        "id,when,Text,,normalized",
        "7,2024-05-01 00:00:00,see u,,see you",
        "8,,,aside,",
    ]
    assert json.loads(unlol("normalize", "in.xlsx", "--to", "json")[1])[0]["id"] == 7
    assert unlol("normalize", "in.xlsx", "-o", "out.parquet")[0] == 0
    assert pandas.read_parquet("out.parquet")["id"].tolist() == ["7", "8", "9"]
    assert list(read_messages(Path("in.xlsx"))) == ["see u", "=thx ppl"]


def test_text_in_a_new_workbook_stays_text(unlol):
    texts = ["=1+1", "#N/A", "007", "a\x1b\r\nb", "_x0001_"]
    pandas.DataFrame({"id": [2**60 + 1, 1, 2, 3, 4], "text": texts}).to_parquet("in.parquet")
    assert unlol("normalize", "in.parquet", "-o", "out.xlsx")[0] == 0
    sheet = openpyxl.load_workbook("out.xlsx").active
    assert {cell.data_type for cell in sheet["B"] + sheet["C"]} == {"s"}
    assert [cell.value for cell in sheet["A"][:3]] == ["id", str(2**60 + 1), 1]
    assert list(read_messages(Path("out.xlsx"))) == texts


def test_mistakes_get_a_message_and_no_output(unlol, survey, monkeypatch):
    def message(*arguments, output="out.xlsx"):
        status, _, messages = unlol("normalize", *arguments, "-o", output)
        assert (status, Path("out.xlsx").exists()) == (1, False)
        return messages

    assert "overwrite" in message("in.xlsx", output="in.xlsx")
    assert "32,767" in message("--text", "word " * 7000)
    survey.copy_worksheet(survey["Answers"])
    survey.save("two.xlsx")
    assert "--sheet: 'Answers', 'Answers Copy'" in message("two.xlsx")
    assert "no sheet 'Other'" in message("two.xlsx", "--sheet", "Other")
    assert "see you" in unlol("normalize", "two.xlsx", "--sheet", "answers copy")[1]
    Path("cut.xlsx").write_bytes(Path("in.xlsx").read_bytes()[:-99])
    assert "as an Excel workbook" in message("cut.xlsx")
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    assert '".[excel]"' in message("in.xlsx")


@pytest.mark.parametrize(("name", "kind"), [("out.xlsm", b"macroEnabled"), ("out.xlsx", b"sheet.main")])
def test_a_copy_has_the_type_that_its_suffix_says(unlol, tmp_path, name, kind):
    book = openpyxl.Workbook()
    book.active.append(["text"])
    book.save(tmp_path / "in.xlsm")
    assert unlol("normalize", tmp_path / "in.xlsm", "-o", tmp_path / name)[0] == 0
    with zipfile.ZipFile(tmp_path / name) as archive:
        assert kind in archive.read("[Content_Types].xml")


def test_formulas_without_results_are_not_silently_empty(tmp_path, caplog):
    book, path = openpyxl.Workbook(), tmp_path / "in.xlsx"
    for row in (["draft", "text"], ["see u", "=A2"]):
        book.active.append(row)
    book.save(path)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(
                name, re.sub(rb"><f>A2</f><v ?/?>(</v>)?", b' t="str"><f>A2</f><v>see u</v>', old.read(name))
            )
    assert next(open_source(tmp_path / "saved.xlsx", ReadOptions()).records).text == "see u"
    assert not caplog.text
    open_source(path, ReadOptions())
    assert "formulas have no results" in caplog.text

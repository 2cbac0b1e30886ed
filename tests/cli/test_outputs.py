"""Where the output goes, and what it must not harm."""

import subprocess
import sys
from pathlib import Path

import pandas
import pytest

COMMAND = [sys.executable, "-m", "spacy_unlol", "normalize"]
TABLE = "id,text\n1701,see u\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(TABLE)


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdout")
def test_a_name_for_standard_output_adds_to_its_file():
    with open("all.log", "wb", buffering=0) as log:
        log.write(b"before\n")
        subprocess.run([*COMMAND, "--text", "see u", "-o", "/dev/stdout"], stdout=log, check=True)
        log.write(b"after\n")
    assert Path("all.log").read_text() == "before\nsee you\nafter\n"


@pytest.mark.parametrize("files", [["in.csv"], []])
def test_appending_to_the_input_is_refused(files):
    with open("in.csv") as stdin, open("in.csv", "a") as stdout:
        run = subprocess.run([*COMMAND, *files], stdin=stdin, stdout=stdout, stderr=subprocess.PIPE)
    assert (run.returncode, b"goes into the input" in run.stderr) == (1, True)
    assert Path("in.csv").read_text() == TABLE


def test_the_input_is_replaced_only_in_its_own_format(unlol):
    for format in ("text", "html", "jsonl"):
        status, _, messages = unlol("normalize", "in.csv", "-o", "./in.csv", "--to", format)
        assert (status, "overwrite" in messages, Path("in.csv").read_text()) == (1, True, TABLE)
    assert unlol("normalize", "in.csv", "-o", "in.csv")[0] == 0
    assert Path("in.csv").read_text() == "id,text,normalized\n1701,see u,see you\n"


def test_one_file_into_a_folder(unlol):
    assert unlol("normalize", "in.csv", "-o", "clean/")[0] == 0
    assert unlol("normalize", "in.csv", "-o", "clean", "--to", "text")[0] == 0
    assert Path("clean/in.csv").read_text().endswith("see you\n")
    assert Path("clean/in.csv.txt").read_text() == "see you\n"


def test_a_folder_of_parts_keeps_its_partitions(unlol):
    pandas.DataFrame({"text": ["see u", "thx"], "day": [1, 2]}).to_parquet("days", partition_cols=["day"])
    for name in ("_SUCCESS", "_committed_1", "_metadata"):
        Path("days", name).write_text("{}")
    assert unlol("normalize", "days", "-o", "out", "--jobs", 2) == (0, "", "")
    assert pandas.read_parquet("out").values.tolist() == [["see u", "see you", 1], ["thx", "thanks", 2]]
    for output, message in (("days/out", "among the input"), ("all.csv", "its own output")):
        assert message in unlol("normalize", "days", "-o", output)[2]


def test_several_columns(unlol):
    Path("survey.csv").write_text("id,q1,q2\n1,see u,thx a lot\n2,,ppl\n")
    columns = ["--column", "q2", "--column", "q1"]
    assert unlol("normalize", "survey.csv", *columns)[1] == (
        "id,q1,q2,q2_normalized,q1_normalized\n1,see u,thx a lot,thanks a lot,see you\n2,,ppl,people,\n"
    )
    assert (
        unlol("normalize", "survey.csv", *columns, "--to", "text")[1] == "thanks a lot\tsee you\npeople\t\n"
    )
    assert unlol("normalize", "survey.csv", *columns, "--edits", "-o", "out.parquet")[0] == 0
    row = pandas.read_parquet("out.parquet").iloc[0]
    assert (row["q1_norm_edits"][0]["original"], row["q2_norm_edits"][0]["original"]) == ("u", "thx")
    assert "no column is 'q3'" in unlol("normalize", "survey.csv", *columns, "--column", "q3")[2]


def test_a_kept_bad_row_stays_out_of_the_new_column_and_takes_no_other_with_it(unlol):
    Path("bad.csv").write_text('id,text\n1,thx, ok\n2,"open\n3,see u\n4,"thx, see u"\n')
    assert unlol("normalize", "bad.csv", "--keep-bad-rows", "-o", "out.csv")[0] == 0
    assert pandas.read_csv("out.csv", dtype=str, na_filter=False).values.tolist() == [
        ["1", "thx, ok", ""],
        ['2,"open', "", ""],
        ["3", "see u", "see you"],
        ["4", "thx, see u", "thanks, see you"],
    ]


def test_unnamed_columns_are_numbered_where_names_must_differ(unlol):
    Path("in.csv").write_text("text,,\nok,,x\n")
    assert unlol("normalize", "in.csv", "--to", "jsonl")[1] == (
        '{"text": "ok", "column_2": "", "column_3": "x", "normalized": "ok"}\n'
    )


def test_markdown_changes_in_its_prose_alone(unlol):
    page = (
        "---\ntags: ppl\n---\n# {0}\n\n````md\n```\nsee u\n```\n````\n\n- {0}\n  ~~~\n  see u\n  ~~~\n\n"
        "{0}\n\n    see u\n\n<!--\nsee u\n-->\n\n> {0}\n"
    )
    Path("notes.md").write_text(page.format("see u"))
    assert unlol("normalize", "notes.md") == (0, page.format("see you"), "")


@pytest.mark.parametrize("output", ["out.txt", "out/", "in.txt"])
def test_excels_text_stays_a_table_under_its_own_suffix(unlol, tmp_path, output):
    (tmp_path / "in.txt").write_text("id\ttext\n1\tsee u\n", "utf-16")
    assert unlol("normalize", tmp_path / "in.txt", "-o", f"{tmp_path}/{output}")[0] == 0
    written = tmp_path / output.replace("/", "/in.txt")
    assert written.read_text() == "id\ttext\tnormalized\n1\tsee u\tsee you\n"


def test_a_table_with_a_title_is_not_replaced_by_one_without(unlol, tmp_path):
    (path := tmp_path / "in.csv").write_text(table := "Survey of May,\n,\nid,text\n1,see u\n")
    status, _, messages = unlol("normalize", path, "--output", path)
    assert (status, path.read_text()) == (1, table) and "lose a part" in messages


@pytest.mark.parametrize("flag", ["--vocabulary", "--blocklist"])
def test_the_output_does_not_replace_a_list_of_words(unlol, tmp_path, flag):
    (path := tmp_path / "words.txt").write_text("gud\n")
    status, _, messages = unlol("normalize", "--text", "see u", flag, path, "--output", path)
    assert (status, path.read_text()) == (1, "gud\n") and "list of words" in messages

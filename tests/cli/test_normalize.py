import gzip
import json
import shutil
import subprocess
import sys

import pytest

COMMAND = [sys.executable, "-m", "spacy_unlol", "normalize"]


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, "utf8")
        return tmp_path / name

    return write


def test_text_gives_a_line_for_each_line(unlol, write):
    assert unlol("normalize", "--text", "see u 2morrow") == (0, "see you tomorrow\n", "")
    assert unlol("normalize", write("in.txt", "see u\n\n=many ppl"))[1] == "see you\n\n=many people\n"


def test_settings_are_flags(unlol, toy_pipeline):
    flags = ["--keep", "ppl", "--override", "nyc=New York", "--expand-acronyms", "--method", "unlol"]
    assert unlol("normalize", "--text", "idk ppl in nyc", *flags)[1] == "i don't know ppl in New York\n"
    assert (
        unlol("normalize", "--text", "see you 2morrow", "--pipeline", toy_pipeline)[1] == "see you tomorrow\n"
    )


def test_a_table_keeps_its_fields_and_formulas_stay_text(unlol, write):
    path = write("in.csv", 'n,Body,note\n-1.5,"@al see u, ok",=1+1\n+2,,-x\n')
    status, output, messages = unlol("normalize", path, "--column", "body")
    assert (status, output) == (
        0,
        "n,Body,note,normalized\n-1.5,\"'@al see u, ok\",'=1+1,\"'@al see you, ok\"\n+2,,'-x,\n",
    )
    assert messages.count("--no-escape") == 1
    assert "'" not in unlol("normalize", path, "--no-escape")[1]


def test_json_lines_keep_their_values_as_written(unlol, write):
    status, output, _ = unlol(
        "normalize", write("in.jsonl", '{"text": "see u \\ud83d", "n": 1.10}\n'), "--edits"
    )
    row = json.loads(output)
    assert (status, list(row)) == (0, ["text", "n", "normalized", "norm_edits"])
    assert (row["normalized"], row["norm_edits"][0]["original"]) == ("see you \ud83d", "u")
    assert "1.10" in output


def test_the_outputs_suffix_sets_its_format(unlol, write, tmp_path):
    path = write("in.tsv", "id\ttext\n1\t<b> see u\n")
    for name in ("out.jsonl.gz", "out.html"):
        assert unlol("normalize", path, "--output", tmp_path / name) == (0, "", "")
    assert json.loads(gzip.decompress((tmp_path / "out.jsonl.gz").read_bytes())) == {
        "id": "1",
        "text": "<b> see u",
        "normalized": "<b> see you",
    }
    assert "&lt;b&gt; see <mark" in (tmp_path / "out.html").read_text("utf8")


def test_a_bad_row_stops_the_run_or_is_kept(unlol, write):
    path, output = write("in.jsonl", '{"text": "see u"}\nbroken\n'), write("out.jsonl", "previous")
    status, _, messages = unlol("normalize", path, "--output", output)
    assert (status, output.read_text()) == (1, "previous")
    assert "line 2" in messages
    assert sorted(file.name for file in output.parent.iterdir()) == ["in.jsonl", "out.jsonl"]
    status, _, messages = unlol("normalize", path, "--output", output, "--keep-bad-rows")
    assert (status, output.read_text()) == (0, '{"text": "see u", "normalized": "see you"}\nbroken\n')
    assert "line 2" in messages


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.txt"], "Cannot read missing.txt"),
        (["--text", "u", "--threshold", "7"], "from 0 to 1"),
        (["--text", "u", "--pipeline", "nowhere"], "Cannot load the pipeline"),
        (["--text", "u", "--jobs", "0"], "at least 1"),
        (["a.txt", "b.txt"], "a folder"),
        (["in.csv"], "--new-column"),
        (["in.csv", "--encoding", "klingon"], "Unknown encoding"),
    ],
)
def test_user_errors_get_a_message(unlol, write, monkeypatch, arguments, message):
    monkeypatch.chdir(write("in.csv", "text,normalized\nu,you\n").parent)
    status, _, messages = unlol("normalize", *arguments)
    assert status != 0
    assert message in messages


def test_jobs_keep_the_order(unlol, write):
    path = write("in.txt", "".join(f"see u at {n}:30\n" for n in range(6000)))
    assert unlol("normalize", path, "--jobs", 2)[1] == "".join(f"see you at {n}:30\n" for n in range(6000))


def test_a_json_array_stays_one(unlol, write):
    path = write("in.json", '[\n {"n": 1.10,\n  "data": {"text": "see u"}},\n {"data": null}]')
    assert unlol("normalize", path, "--column", "data.text", "--override", "u=you")[1] == (
        '[\n{"n": 1.10, "data": {"text": "see u"}, "normalized": "see you"},\n{"data": null, "normalized": ""}\n]\n'
    )


def test_standard_input_and_a_closed_pipe(write):
    with write("in.txt", "see u 2morrow\n" * 30_000).open() as stdin:
        process = subprocess.Popen(COMMAND, stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        assert process.stdout.readline() == b"see you tomorrow\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.parametrize(
    ("method", "score"),
    [
        ("ensemble", "language model"),
        ("unlol", "channel"),
        ("graph", "contextual"),
        ("syllable", "channel"),
        ("crf", "bigrams"),
    ],
)
def test_explain(unlol, method, score):
    output = unlol("explain", "see you 2morrow", "--method", method)[1]
    assert "2morrow -> tomorrow (digit for sound)" in output
    assert score in output


@pytest.mark.parametrize(
    "name", ["vocab/vectors", "vocab/strings.json", "meta.json", "tokenizer", "config.cfg"]
)
def test_a_damaged_pipeline_names_its_file(unlol, toy_pipeline, tmp_path, name):
    shutil.copytree(toy_pipeline, tmp_path / "copy")
    (tmp_path / "copy" / name).write_bytes(b"")
    status, _, messages = unlol("normalize", "--text", "u", "--pipeline", tmp_path / "copy")
    assert (status, f"{name} is damaged" in messages) == (1, True)

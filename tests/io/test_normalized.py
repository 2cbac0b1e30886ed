import csv
import json

import pytest

from spacy_unlol import UnlolError, normalize
from spacy_unlol.io.labelled import read_edited

TEXTS = ["@sam thx, u gonna like the zorbl", "all is well", "ppl don’t know, i dont care"]
EDITS = [
    [("thx", "thanks"), ("u", "you"), ("gonna", "going to")],
    [],
    [("ppl", "people"), ("dont", "don't")],
]


def pairs(path, **options):
    return [[(m.text[e.start : e.end], e.form) for e in m.edits] for m in read_edited(path, **options)]


@pytest.fixture
def written(unlol, tmp_path):
    def write(name, *flags):
        rows = "".join(f'{n},ann,"{text}"\n' for n, text in enumerate(TEXTS))
        (tmp_path / "in.csv").write_text("id,text,post\n" + rows, "utf8")
        flags = ("--column", "post", "--edits", "--keep", "zorbl", *flags)
        assert unlol("normalize", tmp_path / "in.csv", *flags, "-o", tmp_path / name)[0] == 0
        return tmp_path / name

    return write


@pytest.mark.parametrize("name", ["a.jsonl.gz", "a.json", "a.csv", "a.tsv", "a.xlsx", "a.parquet"])
def test_each_format_comes_back_as_labels(written, name):
    assert pairs(path := written(name)) == EDITS
    assert [message.text for message in read_edited(path)] == TEXTS


def test_other_names_and_capitals_change_nothing(written):
    assert pairs(written("a.csv", "--new-column", "clean", "--restore-case")) == EDITS
    assert pairs(written("b.jsonl", "--column", "id")) == [*EDITS, [], [], []]


def rewrite(path, change):
    rows = [json.loads(line) for line in path.read_text("utf8").splitlines()]
    change(rows)
    path.write_text("".join(json.dumps(row) + "\n" for row in rows))
    return path


def model(texts):
    return normalize(texts, keep=["zorbl"])


def test_either_field_may_be_the_corrected_one(written):
    def correct(rows):
        rows[0]["normalized"] = "@sam thx, you are going to like the Zorb ball"
        rows[1]["norm_edits"].append({"start": 7, "end": 11, "normalized": "swell"})
        del rows[2]["norm_edits"][0]

    path = rewrite(written("a.jsonl"), correct)
    assert pairs(path, model=model) == [
        [("u", "you are"), ("gonna", "going to"), ("zorbl", "zorb ball")],
        [("well", "swell")],
        [("dont", "don't")],
    ]
    with pytest.raises(UnlolError, match=r"line 1: .* unclear which was corrected"):
        read_edited(path)


def test_without_its_edits_the_normalized_text_is_the_label(written):
    path = rewrite(written("a.jsonl"), lambda rows: [row.pop("norm_edits") for row in rows])
    assert pairs(path)[1:] == EDITS[1:]


def test_offsets_that_miss_their_word_are_refused(written):
    path = rewrite(written("a.jsonl"), lambda rows: rows[2].update(post="so " + rows[2]["post"]))
    with pytest.raises(UnlolError, match=r"line 3: .* offsets"):
        read_edited(path)


def test_evaluate_and_adapt_take_a_corrected_table(unlol, written, tmp_path):
    path = written("a.csv")
    assert "5 edits required" in unlol("evaluate", path)[1]
    path.write_text(
        path.read_text("utf8").replace("all is well,all is well", "all is well,all is swell"), "utf8"
    )
    output = unlol("evaluate", path, "--keep", "zorbl", "--errors", "1")[1]
    assert ("6 edits required" in output, "swell" in output) == (True, True)
    output = unlol("adapt", tmp_path / "in.csv", "--labelled", path, "-o", tmp_path / "out")[1]
    assert "refined on 3 labelled messages" in output


@pytest.mark.parametrize(
    "order", [["clean", "id", "post", "note", "norm_edits"], ["norm_edits", "post", "clean"]]
)
def test_a_renamed_column_is_found_wherever_it_is_moved(written, order):
    path = written("a.csv", "--new-column", "clean")
    with path.open(newline="", encoding="utf8") as file:
        rows = [row | {"note": "checked"} for row in csv.DictReader(file)]
    rows[1]["clean"] = "all is swell"
    with path.open("w", newline="", encoding="utf8") as file:
        csv.writer(file).writerows([order, *([row[name] for name in order] for row in rows)])
    assert pairs(path, model=normalize) == [EDITS[0], [("well", "swell")], EDITS[2]]

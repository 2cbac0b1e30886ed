import csv
import random

from spacy_unlol.analysis.styles import character_rules


def test_character_rules():
    assert character_rules("going", "goin") == ["g/_", "ng/n_", "g*/_*"]


def test_styles_tell_two_kinds_of_author_apart(unlol, tmp_path):
    rng = random.Random(0)
    habits = {
        "g": ["we are talkin", "i am goin home", "they are lookin good"],
        "=th": ["i like dat one", "look at dis one", "i know dey won"],
    }
    rows = [
        f"{name}{n}\t{text}\n"
        for name, texts in habits.items()
        for n in range(5)
        for text in rng.sample(texts, 2)
    ]
    (tmp_path / "authors.tsv").write_text("author\ttext\n" + "".join(rows))
    status, output, _ = unlol("styles", tmp_path / "authors.tsv", "--styles", 2, "--output", tmp_path)
    assert status == 0
    assert "g*/_*" in output
    with (tmp_path / "loadings.csv").open() as file:
        favourites = {
            (row["author"][:-1], float(row["style_1"]) > float(row["style_2"]))
            for row in csv.DictReader(file)
        }
    assert favourites in ({("g", True), ("'=th", False)}, {("g", False), ("'=th", True)})
    assert (tmp_path / "styles.png").read_bytes().startswith(b"\x89PNG")
    assert (
        "fewer styles" in unlol("styles", tmp_path / "authors.tsv", "--styles", 99, "--output", tmp_path)[2]
    )

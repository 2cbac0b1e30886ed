import csv
import random

import pytest
import spacy

from spacy_unlol.analysis.styles import character_rules


def test_evaluate(unlol, tmp_path):
    (tmp_path / "gold.norm").write_text("see\tsee\nu\tyou\n2morrow\ttoday\n")
    status, output, _ = unlol(
        "evaluate", tmp_path / "gold.norm", "--curve", "--errors", 5, "--types", "--method", "crf"
    )
    rows = [line.split() for line in output.splitlines()]
    assert status == 0
    assert all(
        [*name.split(), "50.00"] in rows
        for name in ("precision", "recall", "F1", "ERR", "accuracy, words given")
    )
    assert ["wrong", "form", "2morrow", "tomorrow", "today", "1"] in rows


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


def test_benchmark_follows_memory(unlol, root):
    status, output, _ = unlol("benchmark", root / "assets/sample_corpus.txt", "--stream", 50)
    assert (status, output.split()[:3]) == (0, ["messages", "MB", "50"])


@pytest.mark.parametrize(
    "name",
    ["graph", "graph_paper", "syllable", "syllable_paper", "crf", "crf_paper", "ensemble_wnut", "paper"],
)
def test_every_config_trains(unlol, root, toy_work, toy_pipeline, tmp_path, name):
    (tmp_path / "slang.tsv").write_text("tmrz\ttomorrow\n")
    data = [
        "--labelled",
        root / "assets/sample_labelled.norm",
        "--tagged",
        root / "assets/sample_tagged.conll",
        "--dictionary",
        tmp_path / "slang.tsv",
    ]
    options = ["--set", "training.max_steps=20"] if name == "paper" else ["--base", toy_pipeline, *data]
    if name == "graph_paper":  # so that a dictionary entry alone is enough not to abstain
        options += ["--set", "method.min_score=1.0"]
    assert (
        unlol(
            "train",
            root / f"configs/{name}.cfg",
            "--work",
            toy_work.path,
            "--output",
            tmp_path / "out",
            *options,
        )[0]
        == 0
    )
    normalizer = spacy.load(tmp_path / "out").get_pipe("unlol_normalizer")
    assert normalizer.normalize_words(["see", "you", "2morrow"], [2])[2] == "tomorrow"
    if name.startswith(("graph", "crf")):
        assert normalizer.normalize_words(["see", "you", "tmrz"], [2])[2] == "tomorrow"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("paths.train=missing.txt", "Cannot read"),
        ("initialize.components.unlol_normalizer.channel.particles=0", "at least 1"),
    ],
)
def test_failed_training_leaves_the_previous_pipeline(unlol, root, toy_work, toy_pipeline, setting, message):
    before = {path: path.read_bytes() for path in toy_pipeline.rglob("*") if path.is_file()}
    status, _, messages = unlol(
        "train",
        root / "configs/unlol.cfg",
        "--work",
        toy_work.path,
        "--output",
        toy_pipeline,
        "--set",
        setting,
    )
    assert status == 1
    assert message in messages
    assert before == {path: path.read_bytes() for path in toy_pipeline.rglob("*") if path.is_file()}


def test_an_incomplete_pipeline_is_not_bundled_by_accident(unlol, toy_pipeline, tmp_path):
    assert "--force" in unlol("bundle", toy_pipeline, "--output", tmp_path / "model")[2]
    assert unlol("bundle", toy_pipeline, "--output", tmp_path / "model", "--force")[0] == 0
    assert (tmp_path / "model/unlol.npz").read_bytes() == (
        toy_pipeline / "unlol_normalizer/unlol.npz"
    ).read_bytes()

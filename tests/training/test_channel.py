import shutil

import pytest
import spacy

from spacy_unlol.methods.unlol.channel import Channel
from spacy_unlol.pipeline.loading import load_normalizer


@pytest.mark.parametrize("name", ["US$ \\new", "a$$1e3$b ${x}"])
def test_training_in_a_folder_with_an_awkward_name(unlol, root, toy_work, tmp_path, name):
    work = tmp_path / name
    for step in ("lexicon", "lm"):
        shutil.copytree(toy_work.path / step, work / step)
    (work / "dev.norm").write_text("u\tyou\n")
    flags = ["--work", work, "--dev", work / "dev.norm", "--output", work / "out"]
    status, _, messages = unlol("train", root / "configs/unlol.cfg", *flags, "--set", "training.max_steps=1")
    assert status == 0, messages
    assert spacy.load(work / "out")("hello").text == "hello"


def test_seek_chooses_messages_by_the_written_words_and_never_the_labels(unlol, toy_work, tmp_path):
    def sought(labels):
        (tmp_path / "words.norm").write_text(labels)
        flags = ["--work", toy_work.path, "--output", tmp_path / "sought.txt"]
        assert unlol("seek", tmp_path / "words.norm", *flags)[0] == 0
        return (tmp_path / "sought.txt").read_text().splitlines()

    lines = sought("see\tsee\nTonite\ttonight\n")
    assert lines and all("tonite" in line.lower() for line in lines)
    assert sought("see\tluv\nTonite\tTonite\n") == lines


def test_seek_says_when_the_corpus_lacks_the_words(unlol, toy_work, tmp_path):
    (tmp_path / "words.norm").write_text("zzyzx\tsix\n")
    flags = ["--work", toy_work.path, "--output", tmp_path / "sought.txt"]
    status, _, messages = unlol("seek", tmp_path / "words.norm", *flags)
    assert status and "none of these files' noisy words" in messages
    assert not (tmp_path / "sought.txt").exists()


def test_training_on_given_messages_learns_from_those_alone(unlol, root, toy_work, tmp_path):
    (tmp_path / "clean.txt").write_text("going home\n")
    flags = ["--work", toy_work.path, "--messages", tmp_path / "clean.txt", "--output", tmp_path / "out"]
    assert unlol("train", root / "configs/paper.cfg", *flags, "--set", "training.max_steps=2")[0] == 0
    assert not Channel.load(load_normalizer(tmp_path / "out").resources).rule_weights

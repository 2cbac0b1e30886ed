import shutil

import pytest
import spacy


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

import bz2
import errno
import gzip
import lzma
import math
import tempfile
from pathlib import Path

import pytest

from spacy_unlol import ModelError, UnlolError
from spacy_unlol.resources.archive import Archive
from spacy_unlol.resources.language_model import LanguageModel
from spacy_unlol.resources.store import Resources
from spacy_unlol.training.work_folder import WorkFolder


def arpa(*more):
    words = ["-99\t<s>\t0", "-1\t</s>", "-1\tyou\t0", *more]
    lines = ["\\data\\", f"ngram 1={len(words)}", "ngram 2=1", "", "\\1-grams:", *words, ""]
    return "\n".join([*lines, "\\2-grams:", "-1\t<s> you", "", "\\end\\", ""]).encode()


def load(data):
    return Resources(Archive({LanguageModel.FILE: gzip.compress(data)})).lm


@pytest.mark.parametrize("step", [(Path, "write_bytes"), (tempfile, "mkdtemp")])
def test_a_full_temporary_folder_is_not_blamed_on_the_model(monkeypatch, step):
    def full(*arguments):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*step, full)
    with pytest.raises(UnlolError, match=r"temporary folder.*No space left.*TMPDIR") as raised:
        load(arpa("-2\t<unk>"))
    assert not isinstance(raised.value, ModelError)


def test_a_damaged_model_still_is():
    with pytest.raises(ModelError):
        load(b"not a model")


@pytest.mark.parametrize("unknown", [[], ["-99\t<unk>"]])
def test_a_users_model_needs_a_probability_for_unknown_words(toy_work, tmp_path, unknown):
    work, path = WorkFolder(tmp_path), tmp_path / "own.arpa"
    work.lexicon_folder, work.shards = toy_work.lexicon_folder, toy_work.shards
    path.write_bytes(arpa(*unknown))
    with pytest.raises(UnlolError, match=r"own\.arpa has no probability for <unk>"):
        work.build_language_model(own_model=path)
    assert load(arpa(*unknown)).order == 2  # a pipeline that was saved with one still opens
    path.write_bytes(arpa("-2\t<unk>"))
    work.build_language_model(own_model=path)


@pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])
def test_a_users_model_in_any_compression(compress):
    arpa = (
        "\\data\\\nngram 1=4\nngram 2=1\n\n\\1-grams:\n-3\t<unk>\t0\n-99\t<s>\t0\n-1\t</s>\t0\n-2\tyou\t0\n\n"
    )
    model = LanguageModel(gzip.compress(compress(f"{arpa}\\2-grams:\n-1\t<s> you\n\n\\end\\\n".encode())))
    assert model.alternatives(model.start, ["you"]) == pytest.approx([math.log(0.1)])

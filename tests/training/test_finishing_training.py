import shutil

import numpy as np
import pytest

from spacy_unlol import normalize
from spacy_unlol.text.edit_types import TYPES
from spacy_unlol.training.finishing.case_corpus import CaseCorpus
from spacy_unlol.training.finishing.name_swaps import name_swaps
from spacy_unlol.training.finishing.written_corpus import WrittenCorpus

SPELLING = [kind for kind in TYPES if kind not in ("capitals", "hashtag")]
THINGS = ["cake", "rice", "soup", "bread", "fish", "tea", "milk", "corn"]


@pytest.fixture
def pipeline(toy_pipeline, tmp_path):
    return shutil.copytree(toy_pipeline, tmp_path / "pipeline")


@pytest.fixture
def train(unlol, pipeline, toy_work, tmp_path):
    def run(lines, *flags):
        (tmp_path / "corpus.txt").write_text("\n".join(lines))
        model = ["--model", pipeline / "unlol_normalizer", "--word-list", toy_work.path / "words.tsv"]
        return unlol("finishing", tmp_path / "corpus.txt", *model, *flags)

    return run


def test_a_pipeline_uses_the_models_that_were_trained_for_it(train, pipeline, tmp_path, unlol):
    pairs = [(a, b, n) for n in range(20) for a in THINGS for b in THINGS]
    lines = [f"We took {n} {a} and {b} to Table with zOrb." for a, b, n in pairs]
    lines += [f"They put {n} {a} or {b} on the table today." for a, b, n in pairs for _ in "ab"]
    lines += [f"They put {n} {a} or {b} in the table today." for a, b, n in pairs]
    held_out = [f"We took {n} {a} and {b} to Table with ZORB!" for a, b, n in pairs]
    (tmp_path / "held.txt").write_text("\n".join(held_out))
    tags = [f"{a}and{b}\t{a} and {b}" for a in THINGS for b in THINGS]
    (tmp_path / "tags.tsv").write_text("\n".join(tags))
    flags = ["--hashtags", tmp_path / "tags.tsv", "--held-out", tmp_path / "held.txt"]
    assert train(lines + held_out, *flags)[0] == 0
    texts = ["we took 3 tea and rice to table with zorb!", "they put 3 tea or rice on the table #zorbsoup"]
    assert normalize(
        texts, pipeline=pipeline, restore_case=True, split_hashtags=True, skip_types=SPELLING
    ) == [
        "We took 3 tea and rice to Table with zOrb!",
        "They put 3 tea or rice on the table zOrb soup",
    ]
    model = pipeline / "unlol_normalizer"
    trained = (model / "truecaser.arrays").read_bytes()
    assert unlol("bundle", pipeline, "--output", tmp_path / "model", "--force")[0] == 0
    assert (tmp_path / "model/truecaser.arrays").read_bytes() == trained


def test_data_that_teaches_nothing_is_refused(train, tmp_path):
    assert "cased with care" in train(["all of it in lower case"])[2]
    (tmp_path / "tags.tsv").write_text("noreading\n")
    assert "no reading for 'noreading'" in train(["Fine."], "--hashtags", tmp_path / "tags.tsv")[2]
    assert "holds no model" in train(["Fine."], "--model", tmp_path)[2]


def test_a_name_that_is_also_a_word_is_copied_into_the_places_of_sure_names():
    lines = ["We met Sarah at noon"] * 10 + ["They hit the mark today"] * 8 + ["She met Mark on time"] * 2
    written = WrittenCorpus.of((line.split(), 1) for line in lines)
    swaps = name_swaps(CaseCorpus.of(written, ()), np.ones(len(lines), bool), np.random.default_rng(0))

    def words(positions):
        return [written.words[number] for number in written.numbers[positions]]

    assert (words(swaps.sources), words(swaps.targets)) == (["Mark"] * 2, ["Sarah"] * 2)
    assert words(swaps.repeated) == ["mark"] * 8

"""`restore_case`, `split_hashtags` and `fix_characters` together, on each way into the normalizer."""

import pickle
import subprocess
import sys

import dask.bag
import pytest
import spacy

import spacy_unlol
from spacy_unlol import ModelError, UnlolError, normalize
from spacy_unlol.analysis import benchmark
from spacy_unlol.analysis.benchmark import ALL_STEPS, Measurement
from spacy_unlol.methods import METHODS

STEPS = {"restore_case": True, "split_hashtags": True, "fix_characters": True}
FLAGS = ["--restore-case", "--split-hashtags", "--fix-characters"]
TEXT, EXPECTED = "well-known bars &amp; shops in #newyork", "Well-known bars & shops in New York"


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_them(method):
    assert normalize(TEXT, method=method, **STEPS) == EXPECTED


@pytest.mark.parametrize("method", ["ensemble", "unlol"])
def test_tokenized_words_get_them_unless_there_are_targets(make_nlp, method):
    normalizer = make_nlp(method=method, **STEPS).get_pipe("unlol_normalizer")
    words = ["see", "u", "&amp;", "#newyork"]
    assert normalizer.normalize_words(words) == ["See", "you", "&", "New York"]
    assert normalizer.normalize_words(words, targets=[1]) == ["see", "you", "&amp;", "#newyork"]


@pytest.mark.parametrize(
    ("setting", "kind"),
    [("restore_case", "capitals"), ("split_hashtags", "hashtag"), ("fix_characters", "garbled characters")],
)
def test_each_can_be_skipped_and_is_checked_and_shown(make_nlp, setting, kind):
    assert (
        normalize(TEXT, skip_types=[kind], **STEPS)
        == normalize(TEXT, **{**STEPS, setting: False})
        != EXPECTED
    )
    assert f"<small>{kind} ·" in spacy_unlol.render(make_nlp(**STEPS)(TEXT), jupyter=False)
    with pytest.raises(UnlolError, match=f"`{setting}` must be True or False"):
        make_nlp(**{setting: "yes"})


def test_the_command_has_their_flags(unlol):
    assert unlol("normalize", "--text", TEXT, *FLAGS)[:2] == (0, EXPECTED + "\n")
    assert "#newyork -> New York (hashtag)" in unlol("explain", TEXT, *FLAGS)[1]


def test_dask_takes_them():
    bag = dask.bag.from_sequence([TEXT] * 3, npartitions=2)
    assert spacy_unlol.normalize_dask(bag, **STEPS).compute(scheduler="synchronous") == [EXPECTED] * 3


def test_a_saved_pipeline_carries_the_settings_and_the_models(make_nlp, tmp_path, unlol):
    make_nlp(**STEPS).to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    assert loaded(TEXT)._.normalized == pickle.loads(pickle.dumps(loaded))(TEXT)._.normalized == EXPECTED
    assert "#newyork" in unlol("normalize", "--text", TEXT, "--pipeline", tmp_path, "--no-split-hashtags")[1]
    (tmp_path / "unlol_normalizer/truecaser.arrays").write_bytes(b"cut")
    with pytest.raises(ModelError, match=r"truecaser\.arrays"):
        spacy.load(tmp_path)


def test_a_pipeline_without_their_models_uses_the_bundled_ones(toy_pipeline):
    assert not (toy_pipeline / "unlol_normalizer/truecaser.arrays").exists()
    assert normalize(TEXT, pipeline=toy_pipeline, keep=["bars", "well-known"], **STEPS).endswith(
        "& shops in New York"
    )


def test_so_does_a_pipeline_of_the_first_release(root):
    assert normalize("&quot;#newyork", pipeline=root / "tests/data/format_1/pipeline", **STEPS) == '"New York'


def test_the_benchmark_times_them_in_tokenizer_passes(unlol, root, monkeypatch):
    def speed(system, texts):
        return Measurement(100.0 if system == ALL_STEPS else 450.0, 1.0, 1.0, 1.0)

    def run_here(function, *arguments):
        return speed(*arguments) if function is benchmark.measure else 1.0

    monkeypatch.setattr(benchmark, "in_fresh_process", run_here)
    rows = unlol("benchmark", root / "assets/sample_corpus.txt")[1].splitlines()
    assert next(row for row in rows if row.startswith(ALL_STEPS)).split()[3:6] == ["100", "1", "4.5"]
    assert benchmark._load(ALL_STEPS)([TEXT]) == [EXPECTED]


def test_nothing_of_theirs_is_imported_while_they_are_off():
    code = f"import spacy_unlol, sys; spacy_unlol.normalize({TEXT!a}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "spacy_unlol.normalizer.finish" in loaded
    assert [name for name in ("ftfy", "truecaser", "segmenter", "mending") if name in loaded] == []

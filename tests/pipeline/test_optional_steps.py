"""`restore_case`, `split_hashtags` and `fix_characters` together, on each way into the normalizer."""

import pickle
import subprocess
import sys

import pytest
import spacy

import spacy_unlol
from spacy_unlol import ModelError, UnlolError, normalize
from spacy_unlol.methods import METHODS

STEPS = {"restore_case": True, "split_hashtags": True, "fix_characters": True}
FLAGS = ["--restore-case", "--split-hashtags", "--fix-characters"]
TEXT, EXPECTED = "well-known bars &amp; cafÃ©s in #newyork", "Well-known bars & cafés in New York"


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
        "& cafés in New York"
    )


def test_nothing_of_theirs_is_imported_while_they_are_off():
    code = f"import spacy_unlol, sys; spacy_unlol.normalize({TEXT!a}); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "spacy_unlol.normalizer.finish" in loaded
    assert [name for name in ("ftfy", "truecaser", "segmenter", "mending") if name in loaded] == []

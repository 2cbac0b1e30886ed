"""The word lists that decide a pipeline's output are its own, whatever becomes of the package's."""

import zlib

import pytest
import spacy

from spacy_unlol.en import FORMAT_1_TABLES, tables

CASES = [
    ("slurs", frozenset({"tomorrow"})),
    ("acronyms", {"see": "something else entirely"}),
]
TEXT, NORMALIZED = "see you 2morrow", "see you tomorrow"
CONFIG = {"components.unlol_normalizer.expand_acronyms": True}


@pytest.mark.parametrize(("name", "edited"), CASES)
def test_editing_the_packages_lists_does_not_change_a_saved_pipeline(
    root, toy_pipeline, monkeypatch, name, edited
):
    monkeypatch.setattr(tables, name, lambda: edited)
    for path in (toy_pipeline, root / "tests/data/format_1/pipeline"):  # the second has no lists of its own
        assert spacy.load(path, config=CONFIG)(TEXT)._.normalized == NORMALIZED


@pytest.mark.parametrize(("name", "edited"), CASES)
def test_a_pipeline_keeps_the_lists_that_it_was_trained_with(
    unlol, root, toy_work, tmp_path, monkeypatch, name, edited
):
    arguments = ["--work", toy_work.path, "--output", tmp_path / "out", "--set", "training.max_steps=20"]
    with monkeypatch.context() as patch:
        patch.setattr(tables, name, lambda: edited)
        assert unlol("train", root / "configs/unlol.cfg", *arguments)[0] == 0
    assert spacy.load(tmp_path / "out", config=CONFIG)(TEXT)._.normalized != NORMALIZED


def test_a_pipeline_keeps_its_table_of_languages(toy_pipeline, monkeypatch, tmp_path):
    monkeypatch.setattr("spacy_unlol.resources.tables.LANGUAGES", tmp_path / "gone.json")
    assert spacy.load(toy_pipeline)("no tengo tiempo para u")._.norm_edits == []


def test_the_frozen_lists_stay_frozen():
    assert zlib.crc32(FORMAT_1_TABLES.read_bytes()) == 1243415917

import io
import json
import mmap
import pickle
from contextlib import suppress
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
import spacy
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol import ModelError, UnlolError
from spacy_unlol.methods import METHODS
from spacy_unlol.methods.ensemble.model import EnsembleModel
from spacy_unlol.normalizer.normalizer import Normalizer
from spacy_unlol.normalizer.settings import Settings
from spacy_unlol.resources.archive import Archive, unpack
from spacy_unlol.resources.mapped import pack_mapped
from spacy_unlol.resources.store import Resources

FORMAT_1_METHODS = [name for name in METHODS if name != "transformer"]
RELEASED = Path(__file__).parent.parent / "data/format_1"
FORMAT_2, FORMAT_3 = RELEASED.with_name("format_2"), RELEASED.with_name("format_3")


@pytest.fixture(scope="module")
def released():
    return Archive.from_disk(RELEASED / "pipeline/unlol_normalizer")


@pytest.fixture
def folder(tmp_path):
    Archive({"a.bin": b"first", "b.bin": b"second"}).to_disk(tmp_path / "model")
    return tmp_path / "model"


@pytest.mark.parametrize("method", FORMAT_1_METHODS)
def test_a_pipeline_of_format_1_gives_the_output_that_it_gave(method):
    nlp = spacy.load(RELEASED / "pipeline", config={"components.unlol_normalizer.method": method})
    expected = json.loads((RELEASED / "expected.json").read_text())[method]
    assert {text: nlp(text)._.normalized for text in expected} == expected


@pytest.mark.parametrize("folder", [FORMAT_2, FORMAT_3], ids=["2", "3"])
@pytest.mark.parametrize("method", ["ensemble", "unlol"])
def test_a_pipeline_of_a_later_format_gives_the_output_that_it_gave(method, folder):
    nlp = spacy.load(folder / "pipeline", config={"components.unlol_normalizer.method": method})
    expected = json.loads((folder / "expected.json").read_text("utf8"))[method]
    assert {text: nlp(text)._.normalized for text in expected} == expected


def test_a_model_keeps_the_search_and_width_that_it_was_trained_with():
    old, new = (
        EnsembleModel.load(Resources(Archive.from_disk(folder / "pipeline/unlol_normalizer")))
        for folder in (FORMAT_2, FORMAT_3)
    )
    assert (astuple(old.width), old.lexical.search) == ((6, -8.25, -6.0, (-4.0, -6.0), 0), (0, False, False))
    assert (astuple(new.width), new.lexical.search) == ((8, -8.75, -6.0, (-4.0, -6.0), 2), (4, True, True))


def test_a_pipeline_of_format_1_is_the_same_after_saving_it_again(tmp_path):
    spacy.load(RELEASED / "pipeline").to_disk(tmp_path)
    text = "Thank U For The Pic, i luv it"
    assert (
        spacy.load(tmp_path)(text)._.norm_edits == spacy.load(RELEASED / "pipeline")(text)._.norm_edits != []
    )


def test_arrays_on_disk_are_mapped_and_checked(tmp_path):
    Archive({"a.arrays": pack_mapped({}, {"x": np.arange(3)})}).to_disk(tmp_path / "model")
    assert Archive.from_disk(tmp_path / "model", lazy=True).parse("a.arrays", type) is mmap.mmap
    (tmp_path / "model/a.arrays").write_bytes(pack_mapped({}, {"x": np.ones(3, int)}))
    with pytest.raises(ModelError, match=r"a\.arrays is truncated or damaged"):
        Archive.from_disk(tmp_path / "model", lazy=True).parse("a.arrays", type)


def test_a_doc_of_format_1_keeps_its_edits(nlp):
    (doc,) = spacy.tokens.DocBin(store_user_data=True).from_disk(RELEASED / "doc.spacy").get_docs(nlp.vocab)
    assert [token._.normalized for token in doc] == ["i", "'m", "going", "to", "see", "you", "tomorrow"]
    assert doc._.norm_edits[0]["type"] == "missing apostrophe"


def test_a_truncated_file_is_named(folder):
    (folder / "b.bin").write_bytes(b"sec")
    with pytest.raises(ModelError, match=r"b\.bin is truncated"):
        Archive.from_disk(folder)


@pytest.mark.parametrize("name", ["b.bin", "manifest.json"])
def test_a_missing_file_is_named(folder, name):
    (folder / name).unlink()
    with pytest.raises(ModelError, match=name):
        Archive.from_disk(folder)


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ({"format_version": 99}, r"manifest\.json has format version 99.*Upgrade"),
        ({"format_version": 1, "files": {"../x": {}}}, "plain file name"),
    ],
)
def test_a_manifest_that_cannot_be_followed(folder, manifest, message):
    (folder / "manifest.json").write_text(json.dumps(manifest))
    with pytest.raises(ModelError, match=message):
        Archive.from_disk(folder)


def test_a_failed_save_leaves_the_previous_model(folder):
    with pytest.raises(OSError):
        Archive({"a.bin": b"new", "no/such/folder": b""}).to_disk(folder)
    assert Archive.from_disk(folder).files() == {"a.bin": b"first", "b.bin": b"second"}
    assert [path.name for path in folder.parent.iterdir()] == ["model"]


def test_a_folder_of_other_files_is_not_replaced(tmp_path):
    (tmp_path / "thesis.txt").write_text("years of work")
    with pytest.raises(UnlolError, match="not a model"):
        Archive({"a.bin": b""}).to_disk(tmp_path)
    assert (tmp_path / "thesis.txt").exists()


def test_loading_runs_no_code(tmp_path):
    class Trap:
        def __reduce__(self):
            return Path.touch, (tmp_path / "sprung",)

    buffer = io.BytesIO()
    np.savez(buffer, meta=np.array([Trap()], object))
    for data in (buffer.getvalue(), pickle.dumps(Trap())):
        with pytest.raises(ModelError, match=r"lexicon\.npz"):
            Archive({"lexicon.npz": data}).parse("lexicon.npz", unpack)
    assert not (tmp_path / "sprung").exists()


@given(st.data())
def test_damaged_bytes_are_refused_or_harmless(released, data):
    damaged = bytearray(released.to_bytes())
    position = data.draw(st.integers(0, len(damaged) - 1))
    damaged[position : position + data.draw(st.integers(1, 3000))] = data.draw(st.binary(max_size=4))
    with suppress(ModelError):
        assert Archive.from_bytes(bytes(damaged)).files() == released.files()


@given(st.data())
def test_a_cut_file_under_a_matching_checksum_is_named(released, data):
    name = data.draw(st.sampled_from(sorted(released.files())))
    whole = released.read(name)
    resources = Resources(released.plus({name: whole[: data.draw(st.integers(0, len(whole) - 1))]}))
    with pytest.raises(ModelError, match=name):
        for method in FORMAT_1_METHODS:
            Normalizer(resources, Settings(method=method)).normalize_words(["see", "u", "2morow", "thankyou"])

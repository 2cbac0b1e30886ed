import gc
import subprocess
import sys

import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_unlol import UnlolError, normalize
from spacy_unlol.batch import spec

PIECES = st.sampled_from(
    ["c u", "2morrow", "your the", "w/", "it", "Dont", "’", "\n", " ", " ", "`", "𝐡𝐞𝐲", "<u>"]
)


@given(st.lists(st.lists(PIECES, max_size=8).map("".join), max_size=5))
def test_it_gives_what_a_doc_would(nlp, texts):
    assert (
        normalize(iter(texts)) == [normalize(text) for text in texts] == [nlp(t)._.normalized for t in texts]
    )


@pytest.mark.parametrize("dtype", [object, "string", "category"])
def test_a_series_keeps_its_index_name_and_missing_values(dtype):
    series = pandas.Series(["see u", None, "thx"], [7, 7, 2], dtype, "body")
    result = normalize(series, keep=["thx"])
    assert (result.name, result.index.tolist(), result.isna().tolist()) == (
        "body",
        [7, 7, 2],
        [False, True, False],
    )
    assert result.dropna().tolist() == ["see you", "thx"]


def test_missing_values_and_cut_emoji_pass_through():
    assert normalize([None, "see u \ud83d", pandas.NA]) == [None, "see you \ud83d", pandas.NA]
    assert normalize(None) is None


@pytest.mark.parametrize(
    ("texts", "settings", "message"),
    [
        (["see u", 7], {}, "the int 7"),
        (b"see u", {}, "Got bytes"),
        (pandas.DataFrame({"text": ["u"]}), {}, "give the column"),
        ("u", {"treshold": 1}, "Unknown setting 'treshold'"),
        ([], {"threshold": 7}, "from 0 to 1"),
    ],
)
def test_bad_input_gets_a_remedy(texts, settings, message):
    with pytest.raises(UnlolError, match=message):
        normalize(texts, **settings)


def test_it_loads_once_for_each_set_of_settings(toy_pipeline, monkeypatch):
    loads, load = [], spec.load_normalizer
    monkeypatch.setattr(spec, "load_normalizer", lambda *args: loads.append(args) or load(*args))
    for keep in ("first", "second", "first", "second"):
        assert normalize("see you 2morrow", pipeline=toy_pipeline, keep=[keep]) == "see you tomorrow"
    assert len(loads) == 2


def test_progress_is_shown_when_asked_and_no_temporary_file_is_needed():
    code = """
import tempfile, time, spacy_unlol
tempfile.tempdir = "/no/such/folder"
def slowly():
    yield "see u"
    time.sleep(1.1)
    yield "thx"
print(spacy_unlol.normalize(slowly(), progress=True))
"""
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert run.stdout == "['see you', 'thanks']\n"
    assert "Normalizing" in run.stderr


@pytest.mark.parametrize("switch", [gc.enable, gc.disable])
def test_the_cycle_collector_is_left_as_it_was(switch):
    switch()
    try:
        normalize(["see u", "thx"])
        assert gc.isenabled() == (switch is gc.enable)
    finally:
        gc.enable()

"""What users of spaCy expect of any component."""

import json
import multiprocessing
import pickle
import warnings

import pytest
import spacy
from spacy.cli.debug_config import debug_config
from spacy.cli.debug_data import debug_data
from spacy.tokens import Doc, DocBin, Token
from spacy.util import load_config_from_str, load_model_from_config

from spacy_unlol import UnlolError, add_rewriting

FORKS = pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")


def reloaded(nlp):
    return load_model_from_config(load_config_from_str(nlp.config.to_str()))


@pytest.mark.parametrize("word", ["US$", "$$", "${x}", "$1$"])
def test_a_dollar_in_any_setting_survives_saving(make_nlp, word):
    nlp = make_nlp(overrides={word: "money", "usd": word}, keep=[word], blocklist=[word])
    settings = nlp.get_pipe("unlol_normalizer").settings
    assert settings.keep == [word]
    for _ in range(2):
        nlp = reloaded(nlp)
        assert nlp.get_pipe("unlol_normalizer").settings == settings
    other = spacy.blank("en")
    other.add_pipe("unlol_normalizer", source=nlp)
    assert reloaded(other).get_pipe("unlol_normalizer").settings == settings


def test_a_variable_in_a_setting_stays_one(make_nlp):
    text = make_nlp().config.to_str().replace("threshold = null", "threshold = ${system.seed}")
    nlp = load_model_from_config(load_config_from_str(text))
    assert "threshold = ${system.seed}" in nlp.config.to_str()


def test_the_recorded_configs_can_be_pickled(make_nlp):
    configs = make_nlp(overrides={"usd": "US$"})._pipe_configs
    assert pickle.loads(pickle.dumps(configs)) == configs


@pytest.mark.parametrize("place", ["beside", "behind the rewriter"])
def test_a_second_normalizer_adds_to_the_first(make_nlp, place):
    nlp = make_nlp(overrides={"qq": "first", "zz": "early"}, keep=["xx"])
    second = {"overrides": {"xx": "second", "zz": "late"}, "keep": ["qq", "first", "early"]}
    if place == "beside":
        nlp.add_pipe("unlol_normalizer", "second", config=second)
    else:
        add_rewriting(nlp).add_pipe("unlol_normalizer", "second", config=second, before="unlol_restorer")
    doc = nlp("qq xx zz")
    for _ in range(2):
        assert doc._.normalized == " ".join(token.norm_ for token in doc) == "first second early"
        doc = nlp(doc)


def test_two_normalizers_share_a_token(make_nlp):
    nlp = make_nlp(overrides={"qq": "first"}, keep=["xx"])
    nlp.add_pipe("unlol_normalizer", "second", config={"overrides": {"xx": "second"}, "keep": ["qq"]})
    assert [token.norm_ for token in nlp("qq!!!xx")] == ["first!!!second"]


def test_results_survive_json(make_nlp):
    nlp = make_nlp(overrides={"dont": "don't", "alot": "a lot"})
    doc = nlp("dont talk alot")

    def through_json(*names):
        return Doc(nlp.vocab).from_json(json.loads(json.dumps(doc.to_json(underscore=names))))

    for copy in (through_json("norm_edits"), through_json("normalized", "norm_edits")):
        assert (copy._.norm_edits, copy._.normalized) == (doc._.norm_edits, "don't talk a lot")
        assert [token._.normalized for token in copy] == ["do", "n't", "talk", "a lot"]
    copy = through_json("normalized")
    assert copy._.normalized == "don't talk a lot"
    assert make_nlp(keep=["dont", "alot"])(copy)._.normalized == doc.text
    for edits in (doc._.norm_edits, [{"start": 0}]):
        with pytest.raises(UnlolError, match="does not fit"):
            nlp.make_doc("another text")._.norm_edits = edits


@pytest.mark.parametrize("rewriting", [False, True])
def test_a_whitespace_tokenizer(rewriting):
    nlp = spacy.blank("en")
    nlp.tokenizer = lambda text: Doc(nlp.vocab, text.split(" "), [True] * text.count(" ") + [False])
    nlp.add_pipe("unlol_normalizer", config={"overrides": {"w/": "with", "pls": "if  you please"}})
    doc = (add_rewriting(nlp) if rewriting else nlp)("coffee w/milk pls")
    assert [token._.normalized for token in doc] == ["coffee", "with milk", "if  you please"]


def test_an_extension_name_that_is_taken_gets_a_warning(make_nlp):
    Token.set_extension("norm_type", default="theirs", force=True)
    try:
        with pytest.warns(UserWarning, match=r"Token\._\.norm_type belongs to another plugin"):
            assert make_nlp()("hello")[0]._.norm_type == "theirs"
    finally:
        Token.remove_extension("norm_type")
        with warnings.catch_warnings(action="error", category=UserWarning):
            assert make_nlp()("hello")[0]._.norm_type is None


@pytest.mark.parametrize("name", ["unlol", "paper", "tagger"])
def test_spacys_debug_commands_accept_our_configs(root, toy_work, tmp_path, name):
    paths = {"paths.work": str(toy_work.path), "paths.train": str(root / "assets/sample_corpus.txt")}
    if name == "tagger":
        docs = [Doc(spacy.blank("en").vocab, words=["see", "u"], tags=["V", "O"])] * 100
        DocBin(docs=docs).to_disk(tmp_path / "data.spacy")
        paths = dict.fromkeys(("paths.train", "paths.dev"), str(tmp_path / "data.spacy"))
    debug_config(root / f"configs/{name}.cfg", overrides=paths)
    debug_data(root / f"configs/{name}.cfg", config_overrides=paths)


@FORKS
def test_the_model_is_loaded_before_a_fork_only_for_workers_that_use_it(make_nlp, monkeypatch):
    context = multiprocessing.get_context("fork")
    monkeypatch.setattr(spacy.language, "mp", context)
    nlp = make_nlp()
    component = nlp.get_pipe("unlol_normalizer")
    unrelated = context.Process(target=int)
    unrelated.start()
    unrelated.join()
    list(nlp.pipe(["see u"], n_process=2, disable=["unlol_normalizer"]))
    assert component._normalizer is None
    list(nlp.pipe(["see u"], n_process=2))
    assert "method" in vars(component._normalizer)

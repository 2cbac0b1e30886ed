import multiprocessing
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
import spacy
from spacy.matcher import Matcher
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from spacy_unlol import ModelError, UnlolError, labelled_example

TEXT = "im gonna c u 2morrow"
NORMALIZED = "i'm going to see you tomorrow"


@pytest.mark.parametrize(
    ("text", "forms", "norms"),
    [
        ("gonna", ["going", "to"], ["going", "to"]),
        ("dont", ["do", "n't"], ["do", "not"]),
        ("gr8t", ["great", ""], ["great", "t"]),
        ("alot", ["a lot"], ["a lot"]),
        ("thx!!!u", ["thanks!!!you"], ["thanks!!!you"]),
        ("Pls", ["Please"], ["please"]),
    ],
)
def test_words_map_back_to_tokens(make_nlp, text, forms, norms):
    overrides = {
        "gonna": "going to",
        "dont": "don't",
        "gr8t": "great",
        "alot": "a lot",
        "thx": "thanks",
        "u": "you",
        "pls": "please",
    }
    doc = make_nlp(overrides=overrides)(text)
    assert [token._.normalized for token in doc] == forms
    assert [token.norm_ for token in doc] == norms


def test_the_attributes_of_changed_and_unchanged_tokens(nlp):
    doc = nlp("see you 2morrow")
    (edit,) = doc._.norm_edits
    assert edit == {
        **edit,
        "start": 8,
        "end": 15,
        "original": "2morrow",
        "normalized": "tomorrow",
        "type": "digit for sound",
    }
    assert (
        doc[2]._.norm_candidates[0]
        == ("tomorrow", doc[2]._.norm_confidence)
        == ("tomorrow", edit["confidence"])
    )
    assert (doc[0]._.normalized, doc[0]._.norm_type, doc[0]._.norm_confidence) == ("see", None, 1.0)


def test_a_span_applies_only_the_edits_inside_it(nlp):
    doc = nlp(TEXT)
    assert doc[2:5]._.normalized == "going to see"
    assert doc[3:5]._.normalized == "na see"


def test_the_matcher_reads_the_norms(nlp, make_nlp):
    matcher = Matcher(nlp.vocab)
    matcher.add("later", [[{"NORM": "you"}, {"NORM": "tomorrow"}]])
    assert len(matcher(nlp(TEXT))) == 1
    assert make_nlp(set_norm=False)(TEXT)[-1].norm_ == "2morrow"


def test_a_second_run_replaces_the_first(nlp, make_nlp):
    doc = make_nlp(keep=["2morrow"]).get_pipe("unlol_normalizer")(nlp("see u 2morrow"))
    assert (doc._.normalized, doc[2].norm_) == ("see you 2morrow", "2morrow")


def test_another_language_is_refused():
    with pytest.raises(UnlolError, match="corrects English"):
        spacy.blank("de").add_pipe("unlol_normalizer")


def test_results_survive_docbin_retokenizing_and_joining(nlp):
    (doc,) = (
        DocBin().from_bytes(DocBin(store_user_data=True, docs=[nlp(TEXT)]).to_bytes()).get_docs(nlp.vocab)
    )
    assert doc._.norm_edits == nlp(TEXT)._.norm_edits
    assert doc[-1]._.norm_candidates == nlp(TEXT)[-1]._.norm_candidates
    assert Doc.from_docs([doc, doc])._.normalized == f"{NORMALIZED} {NORMALIZED}"
    assert doc[3:6].as_doc(copy_user_data=True)._.normalized == "na see you "
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[2:5])
    assert (doc[2]._.normalized, doc._.normalized) == ("going to see", NORMALIZED)


def test_a_stale_edit_is_never_applied(nlp):
    other = Doc(nlp.vocab, words=["something", "else", "entirely"], user_data=nlp(TEXT).user_data)
    assert other._.norm_edits == []
    assert [token._.normalized for token in other] == ["something", "else", "entirely"]


def test_a_memory_zone_frees_the_vocabulary(make_nlp):
    nlp = make_nlp(overrides={"qka": "Quokkalike"})
    nlp("thx")  # loads the model
    size = len(nlp.vocab.strings)
    for word in ("zyxwv", "vwxyz"):  # the second zone meets what the first left in the caches
        with nlp.memory_zone():
            assert nlp(f"qka {word}")[0].norm_ == "quokkalike"
            assert len(nlp.vocab.strings) > size
        assert len(nlp.vocab.strings) == size


@pytest.mark.parametrize("route", ["disk", "bytes", "pickle", "source"])
def test_a_trained_model_travels_with_its_pipeline(toy_pipeline, make_nlp, tmp_path, route):
    original = spacy.load(toy_pipeline)
    if route == "disk":
        original.to_disk(tmp_path / "saved")
        copy = spacy.load(tmp_path / "saved")
        shutil.rmtree(tmp_path / "saved")
    elif route == "bytes":
        copy = make_nlp(method="unlol").from_bytes(original.to_bytes())
    elif route == "pickle":
        copy = pickle.loads(pickle.dumps(original))
    else:
        copy = spacy.blank("en")
        copy.add_pipe("unlol_normalizer", source=original)
    text = "i luv the restaurnt"  # only the bundled model knows the last word
    assert (
        copy(text)._.norm_edits == original(text)._.norm_edits != make_nlp(method="unlol")(text)._.norm_edits
    )


def test_settings_are_saved_and_can_be_replaced_on_loading(make_nlp, tmp_path):
    make_nlp(overrides={"#1": "number one", ":)": "smile", "a=b": "equal"}, keep=["ppl", "$GME"]).to_disk(
        tmp_path
    )
    assert spacy.load(tmp_path)("#1 :) a=b ppl")._.normalized == "number one smile equal ppl"
    assert (
        spacy.load(tmp_path, config={"components.unlol_normalizer.keep": []})("many ppl")._.normalized
        == "many people"
    )


def test_a_method_that_was_not_trained_is_named(toy_pipeline):
    with pytest.raises(ModelError, match="no trained graph method"):
        spacy.load(toy_pipeline, config={"components.unlol_normalizer.method": "graph"})("hi u")


@pytest.mark.parametrize("start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods())))
def test_several_processes(nlp, monkeypatch, start):
    monkeypatch.setattr(spacy.language, "mp", multiprocessing.get_context(start))
    assert [doc._.normalized for doc in nlp.pipe([TEXT] * 4, n_process=2, batch_size=1)] == [NORMALIZED] * 4


def test_training_a_tagger_does_not_wipe_the_normalizer(toy_pipeline, make_nlp):
    for nlp in (make_nlp(), spacy.load(toy_pipeline)):
        before = nlp("i luv u")._.norm_edits
        nlp.add_pipe("tagger")
        examples = [Example.from_dict(nlp.make_doc("i luv u"), {"tags": ["O", "V", "O"]})]
        nlp.update(examples, sgd=nlp.initialize(examples.copy))
        assert nlp("i luv u")._.norm_edits == before != []


def test_training_from_python_and_scoring(make_nlp, root):
    nlp = make_nlp(method="unlol")
    docs = map(nlp.make_doc, (root / "assets/sample_corpus.txt").read_text().splitlines())
    examples = [Example(doc, doc) for doc in docs]
    nlp.config["initialize"]["components"]["unlol_normalizer"] = {"channel": {"particles": 5}}
    optimizer = nlp.initialize(lambda: examples)
    optimizer.learn_rate = 0.1
    losses = [nlp.update(examples, sgd=optimizer)["unlol_normalizer"] for _ in range(5)]
    assert losses[-1] < losses[0]
    assert nlp.evaluate(examples[:5])["norm_f"] is None
    assert (
        nlp.evaluate(
            [labelled_example(nlp, ["see", "you", "2morrow", "zzq"], ["see", "you", "tomorrow", "soon"])]
        )["norm_err"]
        == 0.5
    )


def test_other_pipelines_do_not_pay_for_the_plugin():
    code = "import spacy, sys; spacy.blank('en'); print([*{'kenlm', 'spacy_unlol'} & {*sys.modules}])"
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.strip()
        == "['spacy_unlol']"
    )


def test_a_doc_whose_spaces_were_changed_is_read_anew(nlp):
    doc = nlp("fine , thanks")
    doc.from_array(["SPACY"], np.array([[0], [1], [0]], "uint64"))
    assert nlp(doc)._.normalized == "fine, thanks"


def test_an_empty_doc_that_is_filled_later_gives_its_new_text(nlp):
    doc = nlp("")
    assert doc._.normalized == ""
    assert doc.from_bytes(nlp("see u").to_bytes())._.normalized == "see you"

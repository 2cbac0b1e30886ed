"""Training the transformer method, on an encoder so small that it takes seconds."""

import json

import numpy as np
import pytest
import spacy
import torch
from tokenizers import BertWordPieceTokenizer
from transformers import BertConfig, BertForMaskedLM

from spacy_unlol.io.edited import Edit, Edited
from spacy_unlol.methods.ensemble.model import EnsembleModel
from spacy_unlol.normalizer.loading import bundled_resources
from spacy_unlol.training.ensemble.examples import STANDARD, example_of
from spacy_unlol.training.transformer.held_out import LabelRemover

PLACES = ["at the gym", "at the game", "at work", "in town", "at school", "on the bus", "at home", "in class"]


def labelled_file(path, keeps_u):
    """Model-written messages in which `ppl` is always mended, and `u` maybe."""
    rows = []
    for verb in ("see", "meet", "find", "call", "miss"):
        for place in PLACES:
            edits = [{"start": 0, "end": 3, "form": "people"}]
            edits += [{"start": 5 + len(verb), "end": 6 + len(verb), "form": "you"}] * (not keeps_u)
            rows.append(json.dumps({"text": f"ppl {verb} u {place}", "edits": edits}))
    path.write_text("\n".join(rows))
    return path


@pytest.fixture(scope="module")
def tiny_encoder(root, tmp_path_factory):
    folder, tokenizer = tmp_path_factory.mktemp("encoder"), BertWordPieceTokenizer()
    tokenizer.train([str(root / "assets/sample_corpus.txt")], vocab_size=400, show_progress=False)
    BertWordPieceTokenizer(tokenizer.get_vocab()).save(str(folder / "tokenizer.json"))
    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "intermediate_size": 32, "num_hidden_layers": 1, "num_attention_heads": 2}
    BertForMaskedLM(BertConfig(vocab_size=400, **sizes)).save_pretrained(folder)
    return folder


def train(unlol, root, labelled, output, *options, **settings):
    settings = {"epochs": 10, "learning_rate": 0.003, "batch_subwords": 64} | settings
    options += tuple(part for name, value in settings.items() for part in ("--set", f"method.{name}={value}"))
    return unlol(
        "train", root / "configs/transformer.cfg", "--labelled", labelled, "--output", output, *options
    )


def test_a_new_model_learns_its_labels_and_can_be_tuned_further(unlol, root, tiny_encoder, tmp_path):
    text, new, tuned = "ppl like u at lunch", tmp_path / "new", tmp_path / "tuned"
    keeping, mending = labelled_file(tmp_path / "a.jsonl", True), labelled_file(tmp_path / "b.jsonl", False)
    settings = {"start": "pretrained", "encoder": tiny_encoder, "synthetic_weight": 0.3, "threshold": 0.55}
    assert train(unlol, root, keeping, new, **settings, seen_by_ensemble="true")[0] == 0
    nlp = spacy.load(new)
    assert nlp(text)._.normalized == "people like u at lunch"
    assert nlp.get_pipe("unlol_normalizer").normalizer.threshold == 0.55

    base = spacy.load(new, config={"components.unlol_normalizer.overrides": [["lunch", "dinner"]]})
    base.add_pipe("sentencizer")
    base.to_disk(new)
    with mending.open("a") as file:
        file.write('\n{"text": "the qx is here", "edits": [{"start": 4, "end": 6, "form": "customer"}]}')
    assert "1 of 81 labelled forms are no candidates" in train(unlol, root, mending, tuned, "--base", new)[2]
    nlp = spacy.load(tuned)
    assert nlp(text)._.normalized == "people like you at dinner"
    assert nlp.pipe_names == ["unlol_normalizer", "sentencizer"]

    assert unlol("bundle", tuned, "--output", tmp_path / "model")[0] == 0
    assert not (tmp_path / "model/encoder.arrays").exists()
    trained = (tuned / "unlol_normalizer/transformer.arrays").read_bytes()
    assert (tmp_path / "model/transformer.arrays").read_bytes() == trained


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"start": "pretrained"}, "`encoder` must be a name on the Hugging Face hub or a folder"),
        ({"easy_share": 0}, "`easy_share` must be above 0"),
        ({"encoder": "no/such/folder"}, "has no config.json"),
    ],
)
def test_a_wrong_setting_is_named(unlol, root, tmp_path, settings, message):
    labelled = labelled_file(tmp_path / "a.jsonl", True)
    assert message in train(unlol, root, labelled, tmp_path / "out", **settings)[2]
    assert not (tmp_path / "out").exists()


def test_a_pipeline_without_an_ensemble_is_refused(unlol, root, toy_pipeline, tmp_path):
    labelled = labelled_file(tmp_path / "a.jsonl", True)
    assert "Leave --base out" in train(unlol, root, labelled, tmp_path / "out", "--base", toy_pipeline)[2]


def test_held_out_labels_no_longer_make_their_form_likelier():
    model = EnsembleModel.load(bundled_resources())
    count = model.lexical.labels.forms["ppl"]["people"][STANDARD]
    without = LabelRemover(model).without(
        [example_of(Edited("ppl", (Edit(0, 3, "people"),)), STANDARD)] * count
    )

    def label_count(own):
        entry = own.table.one(own.lexical.vocab.index["ppl"])
        return entry.form_features[np.flatnonzero(entry.forms == "people")[0]][
            entry.form_names.index("labels: standard count")
        ]

    assert label_count(without) == 0 < label_count(model)
    assert without.lexical.labels.forms["ppl"]["people"][STANDARD] == 0

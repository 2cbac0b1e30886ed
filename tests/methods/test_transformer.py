"""The transformer method with the real encoder and the bundled weights."""

import hashlib
import json
import os
import pickle
import shutil
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import dask.bag
import huggingface_hub
import pytest
import torch

import spacy_unlol
from spacy_unlol import ModelError, UnlolError
from spacy_unlol.methods.transformer.model import TransformerModel
from spacy_unlol.methods.transformer.pretrained import ENCODER_FILES
from spacy_unlol.normalizer.loading import bundled_resources

NOISY = ["i luv u, see u 2morrow", "Nothing is wrong here.", "your the best, i beleive in u", "", "dont go"]
STANDARD = [
    "i love you, see you tomorrow",
    "Nothing is wrong here.",
    "you're the best, i believe in you",
    "",
    "don't go",
]


@pytest.fixture(scope="module")
def nlp(make_nlp):
    return make_nlp(method="transformer")


@pytest.fixture(scope="module")
def encoder_folder():
    source = bundled_resources().get(TransformerModel.FILE, TransformerModel.from_bytes).source
    files = [huggingface_hub.hf_hub_download(source.name, f, revision=source.revision) for f in ENCODER_FILES]
    return Path(files[0]).parent


def python(code, *arguments, **variables):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables, check=False)


COMMAND = "import sys; from spacy_unlol.cli import main; sys.exit(main(sys.argv[1:]))"
SEE_YOU = ("normalize", "--method", "transformer", "--text", "see u")


def test_it_reads_more_of_the_sentence_than_the_default_method(nlp, make_nlp, root):
    rows = (root / "tests/data/real_words.tsv").read_text("utf8").splitlines()
    written, wanted = zip(*(row.split("\t") for row in rows if not row.startswith("#")))

    def right(pipeline):
        return sum(doc._.normalized == text for doc, text in zip(pipeline.pipe(written), wanted))

    assert right(nlp) >= max(right(make_nlp()) + 3, 0.6 * len(wanted))
    assert [doc._.normalized for doc in nlp.pipe(wanted)] == list(wanted)


def test_it_restores_capitals_by_their_context(make_nlp):
    nlp = make_nlp(method="transformer", restore_case=True)
    assert (
        nlp("i told mark to mark the spot in chicgo")._.normalized
        == "I told Mark to mark the spot in Chicago"
    )
    assert nlp("it is 30 euros incl. delivery")._.normalized == "It is 30 euros incl. delivery"
    long = "we flew to paris on monday and came back later. " * 40
    assert nlp(long)._.normalized == "We flew to Paris on Monday and came back later. " * 40


def test_each_word_of_a_long_message_is_read_in_its_context(nlp):
    doc = nlp("i think your right about the ppl here, and " * 150)
    assert doc._.normalized == "i think you're right about the people here, and " * 150


def test_the_encoders_own_marks_are_plain_text(nlp):
    subwords = nlp.get_pipe("unlol_normalizer").normalizer.method._subwords
    assert subwords.mask not in subwords.of("<mask>", is_attached=True)
    text = "<mask> </s> <pad> \ud83d i beleive it"
    assert spacy_unlol.normalize(text, method="transformer").endswith(" i believe it")


def test_a_message_gets_the_same_confidences_in_any_batch(nlp, root):
    texts = (root / "assets/sample_corpus.txt").read_text("utf8").splitlines()[:40]
    alone, together = (
        [edit["confidence"] for doc in docs for edit in doc._.norm_edits]
        for docs in (map(nlp, texts), nlp.pipe(texts))
    )
    assert alone
    assert alone == pytest.approx(together, abs=0.02)


def test_forked_workers_go_on_after_pytorch_has_run_on_several_threads():
    code = f"""
import spacy, torch
torch.set_num_threads(2)
nlp = spacy.blank("en")
nlp.add_pipe("unlol_normalizer", config={{"method": "transformer"}})
here = [doc._.normalized for doc in nlp.pipe({NOISY})]
assert torch.get_num_threads() == 2
torch.ones(500, 500).exp().sum()
print(here == [doc._.normalized for doc in nlp.pipe({NOISY}, n_process=2, batch_size=2)] == {STANDARD})
"""
    assert python(code).stdout == "True\n"


def test_jobs_and_dask(unlol, tmp_path):
    (tmp_path / "in.txt").write_text("\n".join(NOISY))
    output = unlol("normalize", tmp_path / "in.txt", "--method", "transformer", "--jobs", 2)[1]
    assert output.splitlines() == STANDARD
    threads = torch.get_num_threads()
    bag = spacy_unlol.normalize_dask(dask.bag.from_sequence(NOISY, npartitions=2), method="transformer")
    assert bag.compute(scheduler="threads") == STANDARD
    assert torch.get_num_threads() == threads


def test_a_saved_or_pickled_pipeline_needs_no_network(make_nlp, encoder_folder, tmp_path):
    (folder := tmp_path / "encoder").symlink_to(encoder_folder)
    nlp = make_nlp(method="transformer", encoder=str(folder))
    nlp.to_disk(tmp_path / "saved")
    (tmp_path / "nlp.pickle").write_bytes(pickle.dumps(nlp))
    wanted = nlp(NOISY[2])._.norm_edits
    folder.unlink()
    code = f"""
import json, pickle, spacy, sys
for nlp in spacy.load(sys.argv[1] + "/saved"), pickle.load(open(sys.argv[1] + "/nlp.pickle", "rb")):
    print(json.dumps(nlp({NOISY[2]!r})._.norm_edits))
"""
    result = python(code, tmp_path, HF_HUB_OFFLINE="1", HF_HUB_CACHE=str(tmp_path / "cache"))
    assert [*map(json.loads, result.stdout.splitlines())] == [wanted, wanted]
    assert result.stderr == ""
    (requirement,) = json.loads((tmp_path / "saved/meta.json").read_text())["requirements"]
    assert requirement.startswith(f"spacy_unlol[transformer]>={spacy_unlol.__version__},<")


def test_an_adapted_pipelines_words_stay_and_are_offered(unlol, nlp, tmp_path):
    (tmp_path / "messages.txt").write_text("we met at the brewry\n")
    (tmp_path / "words.tsv").write_text("brewry\nzorblax\n")
    arguments = tmp_path / "messages.txt", "--words", tmp_path / "words.tsv", "--output", tmp_path / "adapted"
    assert unlol("adapt", *arguments)[0] == 0
    text = "we toured the brewry and bought a zorblx"
    assert nlp(text)._.normalized == "we toured the brewery and bought a zorblx"
    adapted = spacy_unlol.normalize(text, pipeline=tmp_path / "adapted", method="transformer")
    assert adapted == "we toured the brewry and bought a zorblax"


def test_an_older_pipelines_ensemble_gets_the_bundled_weights(root):
    pipeline = root / "tests/data/format_2/pipeline"
    assert (
        spacy_unlol.normalize("see u 2morrow", pipeline=pipeline, method="transformer") == "see you tomorrow"
    )
    with pytest.raises(ModelError, match="no trained transformer method"):
        spacy_unlol.normalize("u", pipeline=root / "tests/data/format_1/pipeline", method="transformer")


def test_a_folder_with_another_encoder_or_none_is_refused(make_nlp, encoder_folder, tmp_path):
    with pytest.raises(UnlolError, match=r"has no config\.json.*hf download distilbert/distilroberta-base"):
        make_nlp(method="transformer", encoder=str(tmp_path))("see u")
    for name in ENCODER_FILES[:2]:
        shutil.copy(encoder_folder / name, tmp_path)
    (tmp_path / "model.safetensors").write_bytes(b"another encoder's")
    with pytest.raises(
        ModelError, match=r"model\.safetensors is not the file that this model was trained on"
    ):
        make_nlp(method="transformer", encoder=str(tmp_path))("see u")


def test_without_a_network_the_error_says_how_to_fetch_the_encoder(tmp_path):
    result = python(COMMAND, *SEE_YOU, HF_HUB_OFFLINE="1", HF_HUB_CACHE=str(tmp_path))
    assert (result.returncode, result.stdout) == (1, "")
    assert "Check the network" in result.stderr
    assert "set `encoder` to that folder" in result.stderr
    assert "Traceback" not in result.stderr


def test_a_cut_download_is_named(encoder_folder, tmp_path):
    class Hub(BaseHTTPRequestHandler):
        def do_HEAD(self):
            name = self.path.rpartition("/")[2]
            self.content = b""
            if name in ENCODER_FILES:
                with (encoder_folder / name).open("rb") as file:
                    self.content = file.read(5_000_000)  # all but the weights are shorter
            self.send_response(200 if self.content else 404)
            self.send_header("X-Repo-Commit", encoder_folder.name)
            self.send_header("ETag", hashlib.sha256(self.content).hexdigest())
            self.send_header("Content-Length", str(len(self.content)))
            self.end_headers()

        def do_GET(self):
            self.do_HEAD()
            self.wfile.write(self.content)

    with HTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        endpoint = f"http://127.0.0.1:{server.server_port}"
        result = python(
            COMMAND, *SEE_YOU, HF_ENDPOINT=endpoint, HF_HUB_CACHE=str(tmp_path), NO_PROXY="127.0.0.1"
        )
        server.shutdown()
    assert "the checksum of model.safetensors is wrong. Delete " + str(tmp_path) in result.stderr


def test_without_the_extra_the_error_names_it_and_the_default_method_works():
    hidden = "import sys; sys.modules['torch'] = sys.modules['huggingface_hub'] = None; " + COMMAND
    assert 'pip install ".[transformer]"' in python(hidden, *SEE_YOU).stderr
    assert python(hidden, "normalize", "--text", "see u").stdout == "see you\n"

import pickle
import subprocess
import sys

import spacy


def test_what_the_release_pickled_still_loads(root, toy_pipeline):
    """The file holds one of each of our objects that a pickled pipeline names. Never regenerate it."""
    parts = pickle.loads((root / "tests/data/release_0.1.pickle").read_bytes())
    assert parts["resources"].archive.files() == {"a.bin": b"first"}
    nlp = spacy.load(toy_pipeline)
    resources = nlp.get_pipe("unlol_normalizer").normalizer.resources
    component = parts["rebuild"](
        nlp.vocab, nlp.tokenizer, "old", parts["settings"], parts["scorer"], resources
    )
    assert component(nlp.make_doc("see ppl 2morrow"))._.normalized == "see ppl tomorrow"


def test_a_pickled_pipeline_works_in_a_fresh_process(toy_pipeline):
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer)('see you 2morrow')._.normalized)"
    pickled = pickle.dumps(spacy.load(toy_pipeline))
    output = subprocess.run(
        [sys.executable, "-c", code], input=pickled, capture_output=True, check=True
    ).stdout
    assert output.strip() == b"see you tomorrow"

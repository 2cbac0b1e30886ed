import os
from pathlib import Path

import pytest
import spacy
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from spacy_unlol.cli import main
from spacy_unlol.resources.store import Resources
from spacy_unlol.training.work_folder import WorkFolder

ROOT = Path(__file__).parent.parent

# On a busy machine, BLAS threads wait for each other, and a small network trains fifty times as slowly.
threadpool_limits(1)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def make_nlp():
    def make(**config):
        nlp = spacy.blank("en")
        nlp.add_pipe("unlol_normalizer", config=config)
        return nlp

    return make


@pytest.fixture(scope="session")
def nlp(make_nlp):
    return make_nlp()


@pytest.fixture(scope="session")
def toy_work(tmp_path_factory):
    """The sample corpus's lexicon and language model, over a word list no larger than they need."""
    from spacy_unlol.en import WORD_LIST
    from spacy_unlol.resources.lexicon import read_word_list

    folder = tmp_path_factory.mktemp("toy")
    corpus = ROOT / "assets/sample_corpus.txt"
    text = corpus.read_text().lower()
    entries = read_word_list(WORD_LIST).items()
    rows = [f"{word}\t{size}\t{kind.name}\n" for word, (size, kind) in entries if size <= 40 and word in text]
    (folder / "words.tsv").write_text("".join(rows))
    work = WorkFolder(folder)
    work.build_lexicon(corpus.read_text().splitlines(), word_list=folder / "words.tsv", min_count=1)
    work.build_language_model(prune=[0])
    return work


@pytest.fixture(scope="session")
def toy(toy_work):
    return Resources(toy_work.archive())


@pytest.fixture(scope="session")
def toy_pipeline(toy_work):
    """A saved UNLOL pipeline, trained on the sample corpus."""
    output = toy_work.path / "unlol"
    arguments = ["train", ROOT / "configs/unlol.cfg", "--work", toy_work.path, "--output", output]
    assert main([*map(str, arguments), "--set", "training.max_steps=20"]) == 0
    return output


@pytest.fixture
def unlol(capfd):
    """Runs the command in this process, and returns (status, output, messages)."""

    def run(*arguments):
        capfd.readouterr()
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capfd.readouterr()

    return run

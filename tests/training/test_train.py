import pytest
import spacy

from spacy_unlol.en import tables
from spacy_unlol.resources.archive import unpack
from spacy_unlol.resources.mapped import unpack_mapped

TYPO = "tomorrew"  # in no table, label or message, so only a working model can mend it


def train(unlol, config, work, output, *options):
    assert unlol("train", config, "--work", work.path, "--output", output, *options)[0] == 0
    return spacy.load(output).get_pipe("unlol_normalizer").normalizer


@pytest.mark.parametrize(
    "name", ["graph", "graph_paper", "syllable", "syllable_paper", "crf", "crf_paper", "ensemble_wnut"]
)
def test_every_config_trains(unlol, root, toy_work, toy_pipeline, tmp_path, name):
    config, labelled = root / f"configs/{name}.cfg", root / "assets/sample_labelled.norm"
    (tmp_path / "slang.tsv").write_text("tmrz\ttomorrow\n")
    options = ["--base", toy_pipeline, "--labelled", labelled, "--dictionary", tmp_path / "slang.tsv"]
    options += ["--tagged", root / "assets/sample_tagged.conll", "--word-list", toy_work.path / "words.tsv"]
    wanted = spacy.util.load_config(config)["method"]
    if name == "graph_paper":  # so that it does not abstain on so small a graph
        wanted["min_score"] = 1.0
        options += ["--set", "method.min_score=1.0"]
    if name.startswith("graph"):  # the sample corpus has few words nine times
        wanted["min_frequency"] = 1
        options += ["--set", "method.min_frequency=1"]
    normalizer = train(unlol, config, toy_work, tmp_path / "out", *options)

    method = wanted.pop("name")
    archive = normalizer.resources.archive
    saved, _ = (
        unpack_mapped(archive.read("ensemble.arrays"))
        if method == "ensemble"
        else unpack(archive.read(f"{method}.npz"))
    )
    assert normalizer.settings.method == method
    assert {key: saved["settings"][key] for key in wanted} == wanted
    assert TYPO not in {
        *tables.shorthand(),
        *labelled.read_text().split(),
        *normalizer.resources.lexicon.words,
    }
    assert normalizer.normalize_words(["see", "you", TYPO], [2])[2] == "tomorrow"
    if method in ("graph", "crf"):
        assert normalizer.normalize_words(["see", "you", "tmrz"], [2])[2] == "tomorrow"


def test_the_papers_config_trains(unlol, root, toy_work, tmp_path):
    options = ["--set", "training.max_steps=20", "--untrained", tmp_path / "untrained"]
    trained = train(unlol, root / "configs/paper.cfg", toy_work, tmp_path / "out", *options)
    untrained = spacy.load(tmp_path / "untrained").get_pipe("unlol_normalizer").normalizer

    def score(normalizer):
        (readings,) = normalizer.method.channel.readings(["2morrow"])
        return next(reading.score for reading in readings if reading.form == "tomorrow")

    assert score(trained) > score(untrained) + 1
    assert trained.normalize_words(["see", "you", TYPO], [2])[2] == "tomorrow"


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("paths.train=missing.txt", "Cannot read"),
        ("initialize.components.unlol_normalizer.channel.particles=0", "at least 1"),
    ],
)
def test_failed_training_leaves_the_previous_pipeline(unlol, root, toy_work, toy_pipeline, setting, message):
    before = {path: path.read_bytes() for path in toy_pipeline.rglob("*") if path.is_file()}
    status, _, messages = unlol(
        "train",
        root / "configs/unlol.cfg",
        "--work",
        toy_work.path,
        "--output",
        toy_pipeline,
        "--set",
        setting,
    )
    assert status == 1
    assert message in messages
    assert before == {path: path.read_bytes() for path in toy_pipeline.rglob("*") if path.is_file()}

"""`unlol fit-weights`, on pipelines of the sample corpus."""

from dataclasses import asdict

import pytest
from spacy.util import load_config

from spacy_unlol.cli import main
from spacy_unlol.errors import UnlolError
from spacy_unlol.io.labelled import read_labelled
from spacy_unlol.methods.shared.protocol import KEPT, Message
from spacy_unlol.methods.syllable.learned import TRANSITIONS_FILE, LearnedTransitions
from spacy_unlol.methods.syllable.settings import SyllableSettings, SyllableWeights
from spacy_unlol.pipeline.loading import load_normalizer

NAMES = ["graph", "syllable"]


@pytest.fixture(scope="module")
def train(root, toy_work, tmp_path_factory):
    def run(config, base, *flags):
        output, tagged = tmp_path_factory.mktemp("trained"), root / "assets/sample_tagged.conll"
        files = ["--base", base, "--work", toy_work.path, "--tagged", tagged, "--output", output]
        assert main([*map(str, ["train", config, *files]), *flags]) == 0
        return output

    return run


@pytest.fixture(scope="module")
def pipeline(root, train, toy_pipeline):
    """It has both methods."""
    return train(root / "configs/syllable.cfg", train(root / "configs/graph.cfg", toy_pipeline))


@pytest.fixture(scope="module")
def labelled(root, tmp_path_factory):
    """The sample in a convention that the configs' weights do not follow: words of up to three letters stay."""
    path = tmp_path_factory.mktemp("labels") / "short_words_stay.norm"
    messages = [
        "".join(f"{word}\t{word if len(word) <= 3 else gold}\n" for word, gold in zip(own.words, own.golds))
        for own in read_labelled(root / "assets/sample_labelled.norm")
    ]
    path.write_text("\n".join(messages).lower())
    return path


def wrong_words(pipeline, name, labelled):
    normalizer = load_normalizer(pipeline, {"method": name})
    outputs = [(normalizer.normalize_words(own.words), own.golds) for own in read_labelled(labelled)]
    return sum(form != gold for forms, golds in outputs for form, gold in zip(forms, golds))


@pytest.mark.parametrize("name", NAMES)
def test_the_new_config_trains_a_method_that_follows_the_labels(
    root, unlol, train, pipeline, labelled, tmp_path, name
):
    config, output = root / f"configs/{name}.cfg", tmp_path / "new/fitted.cfg"
    status, table, _ = unlol(
        "fit-weights", config, "--labelled", labelled, "--pipeline", pipeline, "--output", output
    )
    assert status == 0
    assert wrong_words(train(output, pipeline), name, labelled) < wrong_words(pipeline, name, labelled)

    old, new = (load_config(path)["method"] for path in (config, output))
    old, new = ({**own.pop("weights"), **own} for own in (old, new))
    shown = {weight: float(value) for weight, _, value in map(str.split, table.splitlines()[1:])}
    assert len(shown) == {"graph": 22, "syllable": 11}[name]
    assert new == old | shown
    assert sum(new[weight] != old[weight] for weight in shown) > 0.7 * len(shown)


def test_without_capitals_the_weight_of_a_name_stays(root, unlol, pipeline, labelled, tmp_path):
    cased = tmp_path / "cased.norm"
    cased.write_text(labelled.read_text() + "\nsee\tsee\nU\tyou\nthere\tthere\n")
    for path, stays in ((labelled, True), (cased, False)):
        flags = ["--labelled", path, "--pipeline", pipeline, "--output", tmp_path / "new.cfg"]
        messages = unlol("fit-weights", root / "configs/graph.cfg", *flags)[2]
        assert ("keep_name" in messages) == stays
        assert (load_config(tmp_path / "new.cfg")["method"]["weights"]["keep_name"] == 4) == stays


def test_the_syllable_fit_learns_the_transitions_that_a_pipeline_lacks(
    root, unlol, train, pipeline, labelled, tmp_path
):
    def fitted(pipeline):
        flags = ["--labelled", labelled, "--pipeline", pipeline, "--output", tmp_path / "new.cfg"]
        assert unlol("fit-weights", root / "configs/syllable.cfg", *flags)[0] == 0
        return (tmp_path / "new.cfg").read_text()

    other = train(root / "configs/syllable.cfg", pipeline, "--set", "method.weights.own=30")
    assert fitted(other) == fitted(pipeline)


@pytest.mark.parametrize(
    ("config", "flag", "message"),
    [
        ("unlol", None, "describes neither"),
        ("crf", None, "describes neither"),
        ("graph_paper", None, "no [method.weights] section"),
        ("syllable_paper", None, "learning_rounds = 0"),
        ("graph", "--labelled", "--vars.labelled"),
        ("graph", "--pipeline", "no trained graph method"),
        ("graph", "--output", "is a folder"),
    ],
)
def test_bad_input_is_refused(root, unlol, pipeline, toy_pipeline, labelled, tmp_path, config, flag, message):
    bad = {"--labelled": "", "--pipeline": toy_pipeline, "--output": tmp_path}
    flags = ["--labelled", labelled, "--pipeline", pipeline, "--output", tmp_path / "new.cfg"]
    flags += [flag, bad[flag]] if flag else []
    status, _, messages = unlol("fit-weights", root / f"configs/{config}.cfg", *flags)
    assert status == 1
    assert message in messages
    assert not any(tmp_path.iterdir())


def test_a_graph_of_other_settings_is_refused(root, unlol, pipeline, labelled, tmp_path):
    config = tmp_path / "wider.cfg"
    config.write_text(
        (root / "configs/graph.cfg").read_text().replace("max_distance = 2", "max_distance = 3")
    )
    flags = ["--labelled", labelled, "--pipeline", pipeline, "--output", tmp_path / "new.cfg"]
    assert "trained with other settings" in unlol("fit-weights", config, *flags)[2]


def test_a_syllable_config_without_weights_gives_the_same_method(root, train, pipeline, tmp_path):
    config = tmp_path / "old.cfg"
    config.write_text((root / "configs/syllable.cfg").read_text().partition("[method.weights]")[0])
    old, new = (load_normalizer(path, {"method": "syllable"}) for path in (train(config, pipeline), pipeline))
    assert old.method.settings.weights is None
    assert old.normalize_texts(["c u tonite"], explain=True) == new.normalize_texts(
        ["c u tonite"], explain=True
    )
    assert old.method.settings.all_weights == new.method.settings.all_weights


@pytest.mark.parametrize("weight", ["transitions", "vector_similarity", "own_letters", "keep_length"])
def test_a_syllable_weight_reaches_training_or_decoding(root, train, pipeline, weight):
    def outcome(path):
        normalizer = load_normalizer(path, {"method": "syllable"})
        learned = normalizer.resources.get(TRANSITIONS_FILE, LearnedTransitions.from_bytes)
        (proposal,) = normalizer.method.propose([Message.of(["see", "u"])], explain=True)
        return learned, next(own.evidence["channel"] for own in proposal[1] if own.form == KEPT)

    value = asdict(SyllableWeights())[weight] + 1
    changed = train(root / "configs/syllable.cfg", pipeline, "--set", f"method.weights.{weight}={value}")
    (learned, keep_score), (learned_before, keep_score_before) = outcome(changed), outcome(pipeline)
    if weight == "keep_length":
        assert (learned, keep_score) == (learned_before, pytest.approx(keep_score_before + 1))
    else:
        assert learned != learned_before


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"learning_rounds": 1, "weights": {"onw": 1.0}}, "Unknown setting 'onw'"),
        ({"learning_rounds": 1, "weights": 1.0}, "a .method.weights. section"),
    ],
)
def test_wrong_syllable_weights_are_refused(values, message):
    with pytest.raises(UnlolError, match=message):
        SyllableSettings.from_dict(values)

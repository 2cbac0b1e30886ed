from pathlib import Path

import pytest
import spacy
from spacy_unlol.methods.ensemble.sources import Query, Sources
from spacy_unlol.methods.ensemble.synthetic import Noise

from spacy_unlol import ModelError
from spacy_unlol.io.labelled import read_labelled
from spacy_unlol.methods.ensemble import entries
from spacy_unlol.methods.ensemble.context import Context

LINES = (Path(__file__).parent.parent / "data/messages.tsv").read_text("utf8").splitlines()[1:]


@pytest.fixture(scope="module")
def ensemble(nlp):
    return nlp.get_pipe("unlol_normalizer").normalizer.method


@pytest.mark.parametrize("line", LINES)
def test_the_bundled_model(nlp, line):
    text, _, expected = line.partition("\t")
    assert nlp(text)._.normalized == (expected or text)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("i dont know", "missing apostrophe"),
        ("thanks alot", "missing space"),
        ("i need some thing to eat", "extra space"),
        ("that is sooooo good", "lengthening"),
        ("we are gonna win", "contraction"),
        ("see you 2morrow", "digit for sound"),
        ("so many ppl here", "dropped letters"),
        ("i recieved it", "typo"),
        ("i luv it", "sound spelling"),
        ("my favourite song", "regional spelling"),
    ],
)
def test_each_edit_has_a_type(nlp, text, kind):
    assert [edit["type"] for edit in nlp(text)._.norm_edits] == [kind]


def test_stored_entries_equal_fresh_ones(ensemble):
    spellings = ensemble.model.table.spellings[::200]
    for spelling, fresh in zip(spellings, ensemble.work_out(spellings)):
        stored = ensemble.model.table[spelling]
        assert (list(stored.forms), stored.guess, stored.change) == (
            list(fresh.forms),
            fresh.guess,
            fresh.change,
        )
        assert (stored.features == fresh.features).all()


def test_a_messages_own_labels_are_held_out(ensemble):
    sources = Sources(
        ensemble.resources, {"zorp": {"thanks": 1}}, ensemble.model.word_tables, ensemble.model.settings
    )
    remembered, held_out = sources.offers([Query("zorp"), Query("zorp", (("thanks", 1),))])
    assert "thanks" in remembered.forms
    assert "thanks" not in held_out.forms


def test_synthetic_noise_comes_with_its_answers(ensemble):
    text = "I don't think that something terrible will happen tomorrow ."
    messages = list(Noise(ensemble.sources, 0).messages([text, "dis aint well formed at all"] * 100))
    changed = [message for message in messages if message.changed]
    assert len(messages) == 200
    assert len(changed) > 40
    assert all(message.golds[i] in text.lower() for message in changed for i in message.changed)


def test_training_learns_its_labels(unlol, root, toy_work, toy_pipeline, tmp_path):
    labelled = root / "assets/sample_labelled.norm"
    arguments = ["--labelled", labelled, "--dev", labelled, "--work", toy_work.path, "--base", toy_pipeline]
    assert unlol("train", root / "configs/ensemble.cfg", *arguments, "--output", tmp_path / "out")[0] == 0
    normalizer = spacy.load(tmp_path / "out").get_pipe("unlol_normalizer")
    assert normalizer.settings.method == "ensemble"
    messages = read_labelled(labelled)
    assert sum(normalizer.normalize_words(m.words) == m.golds for m in messages) >= len(messages) - 3


UNSEEN = "the prodcutt works perfectley, thx"  # the stored table lacks some of these words


def change_features(monkeypatch, change):
    """Pass each dict of computed features through `change`."""
    for home, name in ((entries, "type_features"), (Context, "features")):
        compute = getattr(home, name)
        monkeypatch.setattr(home, name, lambda *args, compute=compute: change(compute(*args)))


@pytest.mark.parametrize(
    "change",
    [lambda features: dict(reversed(features.items())), lambda features: {"new: one": [], **features}],
    ids=["reordered", "extended"],
)
def test_features_are_selected_by_their_saved_names(make_nlp, monkeypatch, change):
    expected = make_nlp()(UNSEEN)._.norm_edits
    change_features(monkeypatch, change)
    assert make_nlp()(UNSEEN)._.norm_edits == expected != []


@pytest.mark.parametrize("name", ["strings: distance", "bigrams: count after"])
def test_a_feature_that_is_no_longer_computed_is_named(make_nlp, monkeypatch, name):
    change_features(monkeypatch, lambda features: {key: features[key] for key in features if key != name})
    with pytest.raises(ModelError, match=name):
        make_nlp()(UNSEEN)

import json
import random
import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import spacy

from spacy_unlol import UnlolError
from spacy_unlol.cli import main
from spacy_unlol.io.learned import Learned, read_learned
from spacy_unlol.methods.ensemble.method import Ensemble
from spacy_unlol.methods.ensemble.model import EnsembleModel
from spacy_unlol.methods.ensemble.own_words import with_counts
from spacy_unlol.methods.shared.protocol import Options
from spacy_unlol.pipeline.component import bundled_resources
from spacy_unlol.resources.cloze_model import REACH, windows
from spacy_unlol.training.adaptation import adapt as adaptation
from spacy_unlol.training.adaptation.cloze_tuning import ClozeTuner
from spacy_unlol.training.adaptation.contexts import with_field_biases
from spacy_unlol.training.adaptation.holding import with_words_held
from spacy_unlol.training.adaptation.spellings import with_new_entries
from spacy_unlol.training.adaptation.survey import survey
from spacy_unlol.training.context.corpus import Corpus
from spacy_unlol.training.context.counting import stream_of

FRAMES = [
    "we moved the {} to the new server",
    "is the {} still running",
    "my {} stopped after the update",
    "you can restart the {} from the menu",
]
TERMS = ["flarnet", "quibtron", "restructor"]


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    rng = random.Random(0)
    lines = [f"{rng.choice(FRAMES).format(rng.choice(TERMS))} on day {n}" for n in range(900)]
    lines += [f"i definately saw it on day {n}" for n in range(200)]
    lines += [f"is the flarnit still running on day {n}" for n in range(5)]
    lines += [f"i called my insurnace company on day {n}" for n in range(12)]
    lines += [f"we met at the VorpalCon on day {n}" for n in range(20)]
    lines += [f"i didn t see the restructer on day {n}" for n in range(45)]
    lines += [f"we bought it from Quorvex on day {n}" for n in range(2)]
    lines += [f"we saw a zelmoth on day {n}" for n in range(2)]
    path = tmp_path_factory.mktemp("field") / "messages.txt"
    path.write_text("\n".join(lines))
    return path


@pytest.fixture(scope="module")
def adapted(corpus):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(adaptation, "ENOUGH_WORDS", 6000)  # so that UNLOL is trained too
        assert main(["adapt", str(corpus), "--output", str(corpus.parent / "out")]) == 0
    return corpus.parent / "out"


def test_terms_stay_and_are_offered_and_a_common_misspelling_is_no_term(adapted, nlp):
    text = "i definately moved the restructor and the quibtorn"
    assert "quibtorn" in nlp(text)._.normalized
    assert spacy.load(adapted)(text)._.normalized == "i definitely moved the restructor and the quibtron"
    learned = read_learned(adapted / "learned.tsv")
    assert set(TERMS) <= set(learned.words)
    assert not {"definately", "flarnit", "insurnace"} & set(learned.words)
    assert learned.spellings["flarnit"][0] == "flarnet"


def test_a_name_takes_two_uses_and_half_a_contraction_is_no_word(adapted):
    words = read_learned(adapted / "learned.tsv").words
    assert [word for word in ("quorvex", "zelmoth", "didn") if word in words] == ["quorvex"]
    assert spacy.load(adapted)("we bought it from Quorvx")._.normalized == "we bought it from Quorvex"


def test_a_common_spelling_is_not_taken_for_a_slip_of_a_commoner_term(adapted):
    assert "restructer" in read_learned(adapted / "learned.tsv").words


def test_a_repeated_word_is_changed_no_more_readily_than_before():
    model, method_of = (
        EnsembleModel.load(bundled_resources()),
        partial(Ensemble, bundled_resources(), Options()),
    )
    model = replace(model, field_biases=np.zeros(len(model.lexical.vocab.tokens)))
    model = with_counts(model, {"offlane": 9})
    model = with_new_entries(model, method_of(model).lookup, ["offlane"], None, None)
    lines = [frame.format("offlane") for frame in (*FRAMES, "he has been {} for days", "who plays {}")]
    before = survey(lines, method_of(model), "")
    model.field_biases[model.lexical.vocab.index["offline"]] = 6  # as if the field were full of it
    after = survey(lines, method_of(model), "")
    held = survey(lines, method_of(with_words_held(model, lines, before, after, method_of)[0]), "")
    assert after.chance("offlane") > max(before.chance("offlane") + 0.03, 0.1) >= held.chance("offlane")


def test_the_cloze_model_learns_which_word_the_field_puts_in_a_context():
    lexical = EnsembleModel.load(bundled_resources()).lexical
    lines = ["we all like the sum types more than the others", "give me some more of it"] * 1000
    stream = stream_of(Corpus.read(lines), lexical.vocab)
    rows, place = lexical.vocab.cloze_rows[lexical.vocab.ids(["sum", "some", "<s>"])], np.array([REACH + 4])

    def lead(model):
        context = model.read(stream.rows[windows(place, place)], stream.shapes[windows(place, place)])
        return np.subtract(*model.fits(context, rows[:2]))

    assert lead(ClozeTuner(lexical.cloze, stream, rows[2], 0).tune()) > lead(lexical.cloze) + 1


def test_a_fields_own_words_get_its_capitals(adapted):
    nlp = spacy.load(adapted, config={"components.unlol_normalizer.restore_case": True})
    assert nlp("we saw the flarnet at vorpalcon")._.normalized == "We saw the flarnet at VorpalCon"


def test_a_corrected_table_is_passed_back(unlol, corpus, adapted, tmp_path):
    rows = [row for row in (adapted / "learned.tsv").read_text().splitlines() if not row.startswith("quib")]
    (tmp_path / "mine.tsv").write_text("\n".join([*rows, "definately", "zx\tflarnet"]))
    status, report, _ = unlol("adapt", corpus, "--words", tmp_path / "mine.tsv", "--output", tmp_path / "out")
    assert status == 0
    assert "Words learned" in report
    doc = spacy.load(tmp_path / "out")("i definately moved the zx and the quibtorn")
    assert doc._.normalized == "i definately moved the flarnet and the quibtorn"


def test_no_file_of_the_users_is_lost_to_the_output(unlol, adapted, tmp_path):
    out = shutil.copytree(adapted, tmp_path / "out")
    (out / "data").mkdir()
    (out / "data/few.txt").write_text("see you later\n")
    (out / "mine.tsv").write_text("zx\tflarnet\n")
    assert unlol("adapt", out / "data/few.txt", "--words", out / "mine.tsv", "-o", out)[0] == 0
    assert [(out / name).exists() for name in ("data/few.txt", "mine.tsv")] == [True, True]
    (out / "data/config.cfg").write_text("[paths]\n")
    status, _, messages = unlol("adapt", out / "data/few.txt", "-o", out / "data")
    assert (status, "not a saved pipeline" in messages) == (1, True)


def test_a_base_keeps_its_components_settings_and_words(unlol, adapted, tmp_path):
    base = spacy.load(adapted, config={"components.unlol_normalizer.keep": ["ppl"]})
    base.add_pipe("sentencizer")
    base.to_disk(tmp_path / "base")
    (tmp_path / "few.txt").write_text("see you later\n")
    report = unlol("adapt", tmp_path / "few.txt", "--pipeline", tmp_path / "base", "-o", tmp_path / "out")[1]
    assert "The corpus has 3 words" in report
    nlp = spacy.load(tmp_path / "out")
    assert nlp.pipe_names == ["unlol_normalizer", "sentencizer"]
    assert nlp("ppl moved the quibtorn")._.normalized == "ppl moved the quibtron"


@pytest.mark.parametrize(
    ("line", "count", "remark"),
    [
        ("my flarnet stopped on day {}", 100, "has 500 words"),
        ("no tengo tiempo para el flarnet {}", 2000, "not in English"),
    ],
)
def test_with_little_to_learn_from_the_model_stays_as_it_is(line, count, remark):
    result = adaptation.adapt(bundled_resources(), [line.format(n + 10) for n in range(count)])
    assert result.resources is bundled_resources()
    assert remark in result.remarks[0]


def test_a_few_labels_refine_the_ranker_without_its_forgetting(unlol, corpus, nlp, tmp_path):
    texts = [
        f"{frame.format('rig')} so tell the {who}" for frame in FRAMES for who in ("crew", "team", "boss")
    ]
    rows = [
        {"text": t, "edits": [{"start": t.index("rig"), "end": t.index("rig") + 3, "form": "ring"}]}
        for t in texts
    ]
    (tmp_path / "own.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows))
    assert unlol("adapt", corpus, "--labelled", tmp_path / "own.jsonl", "-o", tmp_path / "out")[0] == 0
    text = "is the rig ready? i dont think ur right, its better then mine"
    assert spacy.load(tmp_path / "out")(text)._.normalized == nlp(text)._.normalized.replace(
        "the rig ", "the ring "
    )
    assert "the rig " in nlp(text)._.normalized


def test_a_pipeline_without_the_ensemble_is_refused(unlol, corpus, toy_pipeline, tmp_path):
    status, _, messages = unlol("adapt", corpus, "--pipeline", toy_pipeline, "--output", tmp_path / "out")
    assert (status, (tmp_path / "out").exists()) == (1, False)
    assert "Leave --pipeline out" in messages


def test_the_table_as_a_spreadsheet_saves_it(tmp_path):
    (tmp_path / "t.csv").write_bytes(
        'Written;Standard;Uses\r\n"Elm";elm;9\r\n;;\r\nelmm;elm;2\r\n'.encode("utf-16")
    )
    assert read_learned(tmp_path / "t.csv") == Learned({"elm": 0}, {"elmm": ("elm", 0)})
    (tmp_path / "t.csv").write_text("tmrw;tomorrow, ok\n")
    assert read_learned(tmp_path / "t.csv").spellings == {"tmrw": ("tomorrow, ok", 0)}
    (tmp_path / "t.csv").write_text("elm\nelmm elm\n")
    with pytest.raises(UnlolError, match="line 2"):
        read_learned(tmp_path / "t.csv")


@pytest.mark.parametrize(("written", "meant"), [("didnt", "didn't"), ("pls", "please")])
def test_a_fields_habitual_error_speaks_for_its_word_and_not_for_itself(written, meant):
    resources = bundled_resources()
    model = EnsembleModel.load(resources)
    found = survey([f"so i {written} look at it"] * 500, Ensemble(resources, Options()), "")
    found.changes[written] = {meant: 450.0}  # the model is a little in doubt
    biases = with_field_biases(model, found).field_biases[model.lexical.vocab.ids([written, meant])]
    assert biases[0] <= 0 < biases[1]

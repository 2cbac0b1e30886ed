import json

import numpy as np
import pytest
import spacy

from spacy_unlol.io.edited import Edit, Edited
from spacy_unlol.io.labelled import read_labelled
from spacy_unlol.methods.shared.protocol import KEPT
from spacy_unlol.training.context.corpus import Corpus
from spacy_unlol.training.ensemble.essays import spelling_only
from spacy_unlol.training.ensemble.examples import STANDARD, example_of
from spacy_unlol.training.ensemble.fitting import RankingData, gradient
from spacy_unlol.training.ensemble.new_fields import as_new_field, without_words


@pytest.fixture
def train(unlol, root, toy_work, toy_pipeline, tmp_path):
    def train(config, *options):
        shared = ["--work", toy_work.path, "--word-list", toy_work.path / "words.tsv", "--base", toy_pipeline]
        return unlol("train", config, *shared, "--output", tmp_path / "out", *options)

    return train


def test_a_config_of_the_first_release_still_trains_and_learns_its_labels(train, root, tmp_path):
    released = "leaning = 0.5\nwithout = ['vectors']\nnetworks = 2\nhidden = [64, 32]\nthreshold = null\n"
    (tmp_path / "old.cfg").write_text('[method]\nname = "ensemble"\n' + released.replace("'", '"'))
    labelled = root / "assets/sample_labelled.norm"
    assert train(tmp_path / "old.cfg", "--labelled", labelled, "--dev", labelled)[0] == 0
    normalizer = spacy.load(tmp_path / "out").get_pipe("unlol_normalizer")
    assert normalizer.settings.method == "ensemble"
    messages = read_labelled(labelled)
    assert sum(normalizer.normalize_words(m.words) == m.golds for m in messages) >= len(messages) - 3


def test_every_kind_of_data_is_read_and_the_context_model_is_reused(train, root, tmp_path):
    rows = [Edited.of_words(m.words, m.golds) for m in read_labelled(root / "assets/sample_labelled.norm")]
    lines = [json.dumps({"text": row.text, "edits": [edit._asdict() for edit in row.edits]}) for row in rows]
    files = {
        "own.jsonl": "\n".join(lines),
        "other.norm": "".join(f"see\tsee\nmum\tmother\n{n}\t{n}\n\n" for n in range(40)),
        "essays.wrong": "I love this sogn.\n",
        "essays.right": "I love this song.\n",
        "pairs.txt": "peple->people\n",
        "names.txt": "Station/M # a comment\n",
        "prose.txt": "We met Ann at the station.\n",
        "own.cfg": '[method]\nname = "ensemble"\nnetworks = 1\nthreshold = 0.5\n[data]\nlabelled = ["own.jsonl"]\n'
        'multilexnorm = ["other.norm"]\ntypos = ["essays.wrong", "pairs.txt"]\nnames = ["names.txt"]\n'
        'prose = ["prose.txt"]\n',
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert "own.jsonl, which does not exist. Set --data" in train(tmp_path / "own.cfg")[2]
    assert "Training the cloze model" in train(tmp_path / "own.cfg", "--data", tmp_path)[2]
    first = (tmp_path / "out/unlol_normalizer/ensemble.arrays").read_bytes()
    assert "Reusing the context model" in train(tmp_path / "own.cfg", "--data", tmp_path)[2]
    assert (tmp_path / "out/unlol_normalizer/ensemble.arrays").read_bytes() == first
    for convention, expected in (("standard", "see you tomorrow"), ("multilexnorm", "see mother")):
        nlp = spacy.load(tmp_path / "out", config={"components.unlol_normalizer.convention": convention})
        assert nlp("see mum" if "mother" in expected else "see you 2morrow")._.normalized == expected


@pytest.mark.parametrize(
    ("written", "form", "answers"),
    [
        ("pic", "picture", ("picture",)),
        ("rn", "right now", ("right now",)),
        ("info", "information", (KEPT,)),
        ("af", "as fuck", (KEPT,)),
        ("dads", "dad's", (KEPT, "dad's")),
    ],
)
def test_the_standard_convention_settles_optional_edits(written, form, answers):
    message = Edited(f"my {written}", (Edit(3, 3 + len(written), form, optional=True),))
    assert example_of(message, STANDARD).answers == {(1, 1): answers}


@pytest.mark.parametrize(
    ("written", "corrected", "learned"),
    [
        ("favorite,", "favourite,", []),
        ("colur", "colour", ["colour"]),
        ("noize", "noise", ["noise"]),
        ("Windwos.", "Window.", ["windows."]),
        ("jumpign", "jumped", ["jumping"]),
        ("form", "from", ["from"]),
    ],
)
def test_an_essay_teaches_spelling_and_not_region_or_grammar(nlp, written, corrected, learned):
    vocab = nlp.get_pipe("unlol_normalizer").normalizer.method.model.lexical.vocab
    assert [e.form for e in spelling_only(Edited.of_words([written], [corrected]), vocab).edits] == learned


@pytest.mark.parametrize(("without", "rankers"), [("[]", 3), ('["echo"]', 2), ('["gap"]', 1)])
def test_a_look_that_is_left_out_has_no_ranker(train, root, tmp_path, without, rankers):
    (tmp_path / "own.cfg").write_text(f'[method]\nname = "ensemble"\nnetworks = 1\nwithout = {without}\n')
    assert train(tmp_path / "own.cfg", "--labelled", root / "assets/sample_labelled.norm")[0] == 0
    nlp = spacy.load(tmp_path / "out")
    assert len(nlp.get_pipe("unlol_normalizer").normalizer.method.model.rankers["standard"]) == rankers
    assert nlp("see you 2morrow")._.normalized == "see you tomorrow"


def test_edits_are_aligned_with_the_finer_split():
    words = ["a", "well-knwon,", "some", "thing", "goin'", "to", "get", "her"]
    example = example_of(
        Edited.of_words(words, ["a", "well-known,", "something", "", "going", "together", "", ""]), STANDARD
    )
    expected = {(3, 1): ("known",), (5, 2): ("something",), (5, 1): (), (6, 1): (), (7, 1): ("going",)}
    assert (example.answers, example.message.settled) == (expected, {8, 9, 10})


def test_a_cropped_copy_keeps_the_answers_of_its_own_words():
    edits = (Edit(0, 1, "you"), Edit(7, 14, "myself"), Edit(15, 18, "please"))
    example = example_of(Edited("u know my self pls!", edits), STANDARD)
    assert example.cropped(2, 2, 1).answers == {(0, 2): ("myself",), (0, 1): (), (1, 1): ()}
    half = example.cropped(3, 3, 1)
    assert half.answers == {(0, 1): (), (1, 1): ("please",)}
    assert (half.message.words, half.message.attached) == (["self", "pls", "!"], [2])


def test_the_gradient_is_that_of_the_likelihood_of_any_right_answer():
    right, sizes = np.array([1, 0, 1, 0, 0, 1], bool), np.array([3, 1, 2])
    keeping, may_keep, weights = np.array([1, 1, 0]), np.array([1, 1, 0]), np.array([1.0, 2.0, 0.5])
    data = RankingData((), np.zeros((6, 0)), right, sizes, keeping, may_keep, weights)

    def loss(scores):
        odds, starts = np.exp(scores), [0, 3, 4]
        return -weights @ np.log(
            (np.add.reduceat(odds * right, starts) + keeping) / (np.add.reduceat(odds, starts) + may_keep)
        )

    scores = np.random.default_rng(0).normal(size=6)
    numeric = [(loss(scores + 1e-6 * step) - loss(scores)) / 1e-6 for step in np.eye(6)]
    assert gradient(data, np.arange(3), np.arange(6), scores) == pytest.approx(numeric, abs=1e-4)


RELEASED_CONFIG = (
    "tables = true\nacronyms = false\nsynthetic_weight = 0.3\nwithout = []\nnetworks = 4\nhidden = [128, 64]\n"
    'epochs = 4\ndropout = 0.1\ngap_examples = 100000000\nmetric = "err"\nthreshold = null\nseed = 0\n'
)


@pytest.mark.parametrize(
    ("settings", "labels", "adapts"),
    [
        ("adapt = true\nseed = 3", True, True),
        ("adapt = true\nnetworks = 1", True, False),
        ("adapt = false", True, False),
        ("threshold = null", True, True),
        (RELEASED_CONFIG, True, True),
        (RELEASED_CONFIG.replace("networks = 4", "networks = 1"), True, False),
        ("networks = 1", False, True),
    ],
    ids=["adapt", "with a setting", "new", "released, cut down", "released", "edited", "no labels"],
)
def test_a_config_that_says_how_to_train_gets_a_new_ensemble(train, root, tmp_path, settings, labels, adapts):
    (tmp_path / "own.cfg").write_text(f'[method]\nname = "ensemble"\n{settings}\n')
    labelled = ["--labelled", root / "assets/sample_labelled.norm"] * labels
    assert train(tmp_path / "own.cfg", "--start", "bundled", *labelled)[0] == 0
    assert (tmp_path / "out/learned.tsv").exists() == adapts


def test_a_hidden_word_is_read_as_one_that_the_corpus_lacks(nlp):
    lexical = nlp.get_pipe("unlol_normalizer").normalizer.method.model.lexical
    hiding = without_words(lexical, {"ppl"})
    assert (hiding.stats("ppl").frequency, hiding.labels.totals("ppl")) == (0, ((0, 0, 0), (0, 0, 0)))
    assert lexical.stats("ppl").frequency > 0
    assert hiding.stats("people") == lexical.stats("people")
    examples = [example_of(Edited(text), STANDARD) for text in ("So many ppl", "so many cats")]
    copies = as_new_field(examples, {"ppl"}, 0.5)
    assert [(copy.message.words[0], copy.message.open_indices()) for copy in copies] == [
        ("So", [2]),
        ("so", [2]),
    ]


def test_the_counts_without_each_words_main_source():
    corpus = Corpus.read(["gank gank gank now"], ["now now"], ["gank now"])
    counts = dict(zip(corpus.tokens, corpus.counts_elsewhere().tolist()))
    assert (counts["gank"], counts["now"]) == (1, 2)


def test_a_moved_space_is_an_answer_for_the_pair():
    example = example_of(Edited("give m ea call", (Edit(5, 9, "me a"),)), STANDARD)
    assert example.answers == {(1, 2): ("me a",), (1, 1): (), (2, 1): ()}

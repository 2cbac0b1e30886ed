"""The graph and syllable methods as they are bundled, which owe nothing to UNLOL's channel."""

import math
from itertools import combinations_with_replacement, pairwise

import pytest
import spacy

from spacy_unlol.errors import ModelError, UnlolError
from spacy_unlol.methods.graph.settings import GraphSettings
from spacy_unlol.methods.syllable.inventory import Syllable
from spacy_unlol.methods.syllable.settings import SyllableSettings
from spacy_unlol.methods.syllable.transitions import Respelling, Transitions
from spacy_unlol.methods.syllable.units import parts_of, syllable_units
from spacy_unlol.normalizer.normalizer import Normalizer
from spacy_unlol.normalizer.settings import Settings
from spacy_unlol.pipeline.loading import load_normalizer
from spacy_unlol.resources.store import Resources
from spacy_unlol.training.data import TrainingFiles, read_data
from spacy_unlol.training.ensemble.sources import DataSources
from spacy_unlol.training.methods import train_method
from spacy_unlol.training.work_folder import WorkFolder

CHANNEL_FILES = ["unlol.npz", "retrieval.npz"]
TEXTS = ["i luv u, see u 2morrow", "thx 4 the beatiful sogn", "we met Priya at the statoin"]
GOING = syllable_units([Syllable("go", ("G", "OW")), Syllable("ing", ("IH", "NG"))])

# Each word has neighbours of its own, and some are also spelled in a way that no table or rule knows.
STEMS = ["jump", "talk", "walk", "cook", "read", "sleep", "work", "look"]
NEIGHBOURS = ["red", "blue", "green", "black", "white", "pink", "brown", "gray"]
CORPUS = [
    *(f"{own} {stem}ing {own}" for stem, own in zip(STEMS, NEIGHBOURS) for _ in range(30)),
    *(f"{own} {stem}inq {own}" for stem, own in zip(STEMS[1:], NEIGHBOURS[1:]) for _ in range(5)),
    *["the cat purrs softly", "a cot folds flat", "my house is big", "his horse runs fast"] * 30,
    *["my hoze is big", "dear zorbly wrote"] * 10,
]


@pytest.fixture(scope="module")
def train(root):
    def run(name, work, resources, **settings):
        config = {**spacy.util.load_config(root / f"configs/{name}.cfg")["method"], **settings}
        method, files = config.pop("name"), TrainingFiles(tagged=root / "assets/sample_tagged.conll")
        trained = train_method(method, config, resources, read_data(files, DataSources(), work))
        return Normalizer(trained, Settings(method=method))

    return run


@pytest.fixture(scope="module")
def on_corpus(train, tmp_path_factory):
    work = WorkFolder(tmp_path_factory.mktemp("corpus"))
    words = {word for line in CORPUS for word in line.split() if not word.endswith(("inq", "hoze", "zorbly"))}
    (work.path / "words.txt").write_text("\n".join(sorted(words)))
    work.build_lexicon(CORPUS, word_list=work.path / "words.txt")
    work.build_language_model(prune=[0])
    return lambda name, **settings: train(name, work, Resources(work.archive()), **settings)


def without_channel(normalizer):
    return Normalizer(Resources(normalizer.resources.archive.plus({}, CHANNEL_FILES)), normalizer.settings)


def form_of(normalizer, text, index):
    return normalizer.normalize_words(text.split(), [index])[index]


@pytest.mark.parametrize("name", ["graph", "syllable"])
def test_the_results_do_not_depend_on_the_channel(train, toy_work, toy_pipeline, name):
    base = load_normalizer(toy_pipeline)
    with_it = train(name, toy_work, base.resources)
    without_it = train(name, toy_work, without_channel(base).resources)
    assert with_it.normalize_texts(TEXTS, explain=True) == without_it.normalize_texts(TEXTS, explain=True)
    assert form_of(without_it, "see you tomorrew", 2) == "tomorrow"


@pytest.mark.parametrize(("name", "settings"), [("graph", {"min_frequency": 1}), ("syllable", {})])
def test_the_mixtures_train_and_need_the_channel(train, toy_work, toy_pipeline, name, settings):
    mixture = train(f"{name}_with_unlol", toy_work, load_normalizer(toy_pipeline).resources, **settings)
    assert form_of(mixture, "see you tomorrew", 2) == "tomorrow"
    with pytest.raises(ModelError, match="has no"):
        without_channel(mixture).normalize_texts(TEXTS)


def test_the_edges_choose_by_the_neighbours_here_and_in_the_corpus(on_corpus):
    def forms(normalizer):
        texts = ("the cxt purrs softly", "a cxt folds flat", "well hoze then")
        return [form_of(normalizer, text, 1) for text in texts]

    weights = {"edit_similarity": 5.0, "association": 1.0, "likeness": 3.0}  # no tags, which also see context
    assert forms(on_corpus("graph", weights=weights)) == ["cat", "cot", "house"]
    first, second, third = forms(on_corpus("graph", weights=weights, use_edges=False))
    assert (first, third) == (second, "horse")


def test_the_weighted_graph_abstains_below_its_least_score(on_corpus):
    assert form_of(on_corpus("graph", min_score=99), "the cxt purrs", 1) == "cxt"


@pytest.mark.parametrize("name", ["graph", "syllable"])
def test_a_word_with_neighbours_of_its_own_is_kept(on_corpus, name):
    words = ["dear", "zorbly", "wrote", "blue", "talkinq", "blue"]
    assert on_corpus(name).normalize_words(words) == [*words[:4], "talking", "blue"]


def test_a_respelling_learned_without_labels_carries_over_to_other_words(on_corpus):
    def advantage(normalizer):
        """Of the ending that the corpus gives other words, over one that it never has."""
        results = normalizer.normalize_texts(["red jumpinq red", "red jumpinv red"], explain=True)
        assert [own.decision.form for (own,) in results] == ["jumping", "jumping"]
        learned, unseen = (own.decision.evidence[0]["channel"] for (own,) in results)
        return learned - unseen

    assert advantage(on_corpus("syllable")) > 3
    assert advantage(on_corpus("syllable", cut_syllables=False)) == pytest.approx(0)


def test_a_words_probability_sums_over_every_cut():
    transitions = Transitions({"coda ng": {"n": 5.0}}, {GOING[0].name: {"g": 0.001}})

    def probability(written, syllables):
        return math.exp(Respelling(written, [syllables], transitions).log_probabilities()[0])

    cuts = ([0, *inner, 4] for inner in combinations_with_replacement(range(5), len(GOING) - 1))
    by_cut = [
        math.prod(probability("goin"[a:b], [syllable]) for syllable, (a, b) in zip(GOING, pairwise(bounds)))
        for bounds in cuts
    ]
    assert probability("goin", GOING) == pytest.approx(sum(by_cut))
    aligned = [(u.letters, piece) for u, piece in Respelling("goin", [GOING], transitions).alignment(0)]
    assert [pair for pair in aligned if pair[0] != pair[1]] == [("ing", "in"), ("ng", "n")]


@pytest.mark.parametrize(
    ("letters", "parts"),
    [("night", "n i ght"), ("you", "y ou "), ("quite", "qu i te"), ("row", "r ow "), ("nt", "nt  ")],
)
def test_a_syllables_parts(letters, parts):
    (syllable,) = syllable_units([Syllable(letters, ())])
    assert [part.letters for part in parts_of(syllable)] == parts.split(" ")


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [
        (GraphSettings, {"weights": {"likenes": 1.0}}, "Unknown setting 'likenes'"),
        (GraphSettings, {"weights": 1.0}, "a .method.weights. section"),
        (GraphSettings, {"weights": {}, "channel_weight": 1.0}, "channel_weight"),
        (SyllableSettings, {"learning_rounds": 1, "own_table_bonus": 1.0}, "own_table_bonus"),
        (SyllableSettings, {"cut_syllables": False}, "cut_syllables"),
    ],
)
def test_settings_that_would_do_nothing_are_refused(kind, values, message):
    with pytest.raises(UnlolError, match=message):
        kind.from_dict(values)

"""The parts of the graph, syllable and CRF methods that their papers spell out."""

import math

import numpy as np
import pytest

from spacy_unlol.en.sounds import letter_to_sound, standard_consonants
from spacy_unlol.methods.crf import corrections
from spacy_unlol.methods.graph.associations import AssociationGraph
from spacy_unlol.methods.graph.settings import GraphSettings
from spacy_unlol.methods.syllable.inventory import Syllable
from spacy_unlol.methods.syllable.variants import variants
from spacy_unlol.resources.shards import Shards


def method_of(nlp):
    return nlp.get_pipe("unlol_normalizer").normalizer.method


def test_graph_edges_are_directed_and_weighted_by_tag_confidence(tmp_path, toy):
    class Tagger:
        tags = ("P", "D", "A", "N", ",")

        def __call__(self, keys):
            return [("P", 1.0), ("D", 0.9), (",", 1.0), ("A", 0.7), ("N", 0.5)]

    shards = Shards(tmp_path / "shards")
    shards.renumber(shards.write(["with a , beautiful day"] * 10)[0], toy.lexicon)
    built = AssociationGraph.build(shards, toy.lexicon, Tagger(), GraphSettings())
    graph = AssociationGraph.from_bytes(built.to_bytes())
    first, last = (graph.find(toy.lexicon.ids([word]), tag) for word, tag in (("with", "P"), ("day", "N")))
    assert len(graph.nodes) == 4
    assert [graph.weight(last[0], first, offset)[0] for offset in (3, 2, -3)] == [7.5, 0, 0]
    assert graph.find(toy.lexicon.ids(["day"]), "A") == np.array([-1])


def test_the_tagger_gives_confidences(make_nlp):
    tagged = method_of(make_nlp(method="graph")).tagger(["<user>", "u", "have", "a", "beatiful", "smile"])
    assert [tag for tag, _ in tagged] == ["@", "O", "V", "D", "A", "N"]
    assert all(0.3 < confidence <= 1 for _, confidence in tagged)


def test_the_graph_method_may_abstain(make_nlp):
    normalizer = make_nlp(method="graph").get_pipe("unlol_normalizer")
    assert normalizer.normalize_words(["a", "beatiful", "xqzzkwvbnpl"], [1, 2]) == [
        "a",
        "beautiful",
        "xqzzkwvbnpl",
    ]


def test_the_syllabifier_gives_several_segmentations(make_nlp):
    syllabifier = method_of(make_nlp(method="syllable")).syllabifier
    assert syllabifier.segmentations("tomorrow", 3)[0] == ("to", "mor", "row")
    assert set(syllabifier.segmentations("tmr", 16)) == {("tmr",), ("t", "mr"), ("tm", "r"), ("t", "m", "r")}


def test_the_syllable_potential(make_nlp):
    inventory = method_of(make_nlp(method="syllable")).inventory
    just = Syllable("just", ("JH", "AH", "S", "T"))
    assert inventory.words["just"] == (just,)
    assert inventory.log_potential("jus", just, 0.7, None) == pytest.approx(0.7 * (3 - 1) + 0.3 * (3 - 1))
    assert inventory.log_potential("bus", just, 0.7, None) == -math.inf
    assert inventory.log_potential("bus", just, 0.7, 2.0) == pytest.approx(-2.0)


def test_sounds_and_consonant_rules():
    assert letter_to_sound("nite") == letter_to_sound("night") == ("N", "AY", "T")
    assert {("TH", "T"), ("D", "D")} <= standard_consonants(("D", "T"))
    assert ("K", "NG") in standard_consonants(("K", "N"))


def test_digits_and_repeats_are_prepared():
    assert {"tomoro", "twomoro"} <= set(variants("2moro"))
    assert variants("cool") == ["cool", "col"]


@pytest.mark.parametrize(
    ("written", "form", "distance"),
    [("tmrw", "tomorrow", 0), ("tomorrow", "tmrw", 4), ("catz", "cats", 0), ("bigga", "bigger", 0)],
)
def test_augmented_edit_distance(written, form, distance):
    assert corrections.augmented_distance(written, form) == distance


def test_the_six_correction_types():
    pairs = [
        ("ok", "ok"),
        ("youll", "you'll"),
        ("alot", "a lot"),
        ("tmrw", "tomorrow"),
        ("skewl", "school"),
        ("idk", "i don't know"),
    ]
    assert [corrections.correction_type(*pair) for pair in pairs] == [
        "O",
        "MissingApos",
        "MissingWS",
        "1to1ED<=2",
        "1to1ED>=3",
        "1toMABB",
    ]


def test_splits_into_three_words(make_nlp):
    generator = method_of(make_nlp(method="crf")).features.generator
    assert generator.candidates("whataday", corrections.SPACE) == ["what a day"]

"""A correction that the default method would itself correct. A fixed scorer keeps the model's weights out of it."""

import numpy as np
import pytest

from spacy_unlol.methods.ensemble.method import Ensemble
from spacy_unlol.methods.ensemble.width import UNPRUNED
from spacy_unlol.methods.shared.protocol import Message, Options
from spacy_unlol.normalizer.normalizer import Normalizer
from spacy_unlol.normalizer.results import WordResult, normalized_text
from spacy_unlol.normalizer.settings import Settings
from spacy_unlol.pipeline.component import bundled_resources

SCORES = {
    ("gonnna", "gonna"): 9,
    ("gonna", "going to"): 9,
    ("wontt", "wont"): 9,
    ("wont", "won't"): 9,
    ("alot", "a lot"): 9,
    ("some thing", "something"): 9,
}


def normalizer_with(scores, **settings):
    def scorer(table):
        messages = table.batch.messages
        written = (" ".join(messages[n].words[i : i + width]).lower() for n, i, width, _ in table.places())
        return np.array([scores.get(pair, -20.0) for pair in zip(written, table.forms)], np.float32)

    normalizer = Normalizer(bundled_resources(), Settings(**settings))
    options = Options(vocabulary=frozenset(settings.get("vocabulary", ())))
    normalizer.method = Ensemble(bundled_resources(), options, width=UNPRUNED, scorer=scorer)
    return normalizer


def normalized(normalizer, text):
    [results] = normalizer.normalize_texts([text])
    return normalized_text(text, [WordResult.of(*result) for result in results if result[2].type])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("we are gonnna win", "we are going to win"),
        ("WE ARE GONNNA WIN", "WE ARE GOING TO WIN"),
        ("alot of some thing, gonnna go but wontt", "a lot of something, going to go but won't"),
    ],
)
def test_normalizing_again_changes_nothing(text, expected):
    normalizer = normalizer_with(SCORES)
    assert normalized(normalizer, text) == normalized(normalizer, expected) == expected


def test_a_form_that_is_only_in_doubt_stays():
    assert normalized(normalizer_with(SCORES | {("wont", "won't"): 0}), "as is his wontt") == "as is his wont"


def test_a_word_of_the_users_vocabulary_stays_the_form():
    assert normalized(normalizer_with(SCORES, vocabulary=["wont"]), "as is his wontt") == "as is his wont"


def test_two_ways_to_one_form_are_one_candidate():
    method = normalizer_with(SCORES | {("wontt", "wont"): 2, ("wontt", "won't"): 1}).method
    [proposal] = method.propose([Message.of(["i", "wontt", "go"])])
    forms = [candidate.form for candidate in proposal[1]]
    assert forms[0] == "won't" and forms.count("won't") == 1 and "wont" not in forms
    assert sum(candidate.probability for candidate in proposal[1]) == pytest.approx(1)

"""The conditional logit model that fits the graph and syllable methods' weights."""

import math

import numpy as np
import pytest

from spacy_unlol.errors import UnlolError
from spacy_unlol.io.labelled import Labelled
from spacy_unlol.methods.shared.protocol import KEPT
from spacy_unlol.training.weights.labels import GoldMessage
from spacy_unlol.training.weights.likelihood import LabelledChoice, fit_in_passes, maximize_likelihood


def choices(kept, changed, **keeping):
    return [LabelledChoice.of(["form"], gold, {}, keeping) for gold in [KEPT] * kept + ["form"] * changed]


def test_the_weights_are_the_labels_log_odds():
    data = choices(300, 100, keep=1, name=0) + choices(900, 100, keep=1, name=1)
    fitted = maximize_likelihood(data, {"keep": -3.0, "name": 5.0})
    assert fitted == pytest.approx({"keep": math.log(3), "name": math.log(3)}, abs=0.01)


def test_offsets_and_shares_count():
    kept, changed = choices(1, 1, keep=1)
    data = [own._replace(offsets=np.array([2.0, 0.0]), share=n) for own, n in ((kept, 400), (changed, 100))]
    assert maximize_likelihood(data, {"keep": 0.0})["keep"] == pytest.approx(2 + math.log(4), abs=0.01)


def test_a_feature_that_never_varies_is_not_fitted_and_still_counts():
    data = choices(200, 200, keep=1, name=0, length=3)
    fitted = maximize_likelihood(data, {"keep": 0.0, "name": 4.0, "length": 0.5})
    assert fitted == pytest.approx({"keep": -1.5}, abs=0.01)


def test_separable_data_gives_moderate_weights():
    data = choices(5, 0, name=1) + choices(0, 5, name=-1)
    assert 3 < maximize_likelihood(data, {"name": 0.0})["name"] < 7


@pytest.mark.parametrize(("kept", "changed"), [(0, 0), (3, 0), (0, 3)])
def test_both_outcomes_are_needed(kept, changed):
    with pytest.raises(UnlolError, match=f"Found {kept} and {changed}. Give more"):
        maximize_likelihood(choices(kept, changed, keep=1), {"keep": 0.0})


def test_the_candidates_are_found_again_with_the_fitted_weights():
    def choices_by(weights):
        return choices(800 if weights["keep"] else 200, 100, keep=1)

    assert fit_in_passes(choices_by, {"keep": 0.0}) == {"keep": round(math.log(8), 2)}


def test_words_that_the_labels_join_have_no_gold():
    labelled = Labelled(["U", "Left", "any", "way"], ["You", "left", "anyway", ""])
    assert GoldMessage.of(labelled).golds == {0: "you", 1: KEPT}

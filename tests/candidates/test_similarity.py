import pytest

from spacy_unlol.candidates.similarity import contractor_similarity


def test_contractor_similarity():
    assert contractor_similarity(["gud", "dat"], ["good", "that"]) == pytest.approx([2 / 4, 2 / 4 / 3])

import pytest

from spacy_unlol.text.negation import changes_negation


@pytest.mark.parametrize(
    ("written", "form", "is_word"),
    [
        ("wouldntve", "would've", False),
        ("hasnt", "has", False),
        ("shoudnt", "should", False),
        ("wasn", "was", False),
        ("couldt", "could", False),
        ("can", "can't", True),
        ("now", "not", True),
        ("not", "now", True),
        ("unrefundable", "refundable", False),
        ("able", "unable", True),
    ],
)
def test_a_negation_that_is_lost_or_added(written, form, is_word):
    assert changes_negation(written, form, is_word)


@pytest.mark.parametrize(
    ("written", "form", "is_word"),
    [
        ("wouldntve", "wouldn't have", False),
        ("cant", "can't", True),
        ("dnt", "don't", False),
        ("don", "don't", True),
        ("nvr", "never", False),
        ("dunno", "don't know", False),
        ("shoud", "should", False),
        ("mustt", "must", False),
        ("noone", "no one", False),
        ("no", "know", True),
    ],
)
def test_a_negation_that_is_kept_or_was_never_there(written, form, is_word):
    assert not changes_negation(written, form, is_word)

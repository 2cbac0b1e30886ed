import pytest

from spacy_unlol.analysis.evaluation import errors
from spacy_unlol.io.labelled import Labelled
from spacy_unlol.normalizer.metrics import tally

MESSAGE = Labelled(["u", "r", "gr8", "ok", "some", "thing"], ["you", "are", "great", "ok", "something", ""])
OUTPUT = ["You", "r", "grate", "okay", "something", ""]


def test_the_benchmarks_metrics():
    total = tally([MESSAGE], [OUTPUT])
    assert (total.precision, total.recall, total.f1) == (0.5, 0.5, 0.5)
    assert total.error_reduction == pytest.approx((3 - 1) / 5)
    assert total.accuracy == pytest.approx(3 / 5)


def test_any_of_several_golds_is_right():
    assert tally([Labelled(["def"], ["definitely"], ("deaf",))], [["deaf"]]).accuracy == 1


def test_errors_are_sorted_into_kinds():
    assert [error[0] for error in errors([MESSAGE], [OUTPUT])] == [
        "missed dropped letters",
        "wrong form",
        "needless change",
    ]

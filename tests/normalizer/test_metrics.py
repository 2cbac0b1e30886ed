import pytest

from spacy_unlol.io.labelled import Labelled
from spacy_unlol.normalizer.metrics import tally


def test_the_benchmarks_metrics():
    message = Labelled(
        ["u", "r", "gr8", "ok", "some", "thing"], ["you", "are", "great", "ok", "something", ""]
    )
    total = tally([message], [["You", "r", "grate", "okay", "something", ""]])
    assert (total.precision, total.recall, total.f1) == (0.5, 0.5, 0.5)
    assert total.error_reduction == pytest.approx((3 - 1) / 5)
    assert total.accuracy == pytest.approx(3 / 5)


def test_any_of_several_golds_is_right():
    assert tally([Labelled(["def"], ["definitely"], ("deaf",))], [["deaf"]]).accuracy == 1

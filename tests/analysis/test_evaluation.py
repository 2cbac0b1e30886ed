from spacy_unlol.analysis.evaluation import errors
from spacy_unlol.io.labelled import Labelled

MESSAGE = Labelled(["u", "r", "gr8", "ok", "some", "thing"], ["you", "are", "great", "ok", "something", ""])
OUTPUT = ["You", "r", "grate", "okay", "something", ""]


def test_errors_are_sorted_into_kinds():
    assert [error[0] for error in errors([MESSAGE], [OUTPUT])] == [
        "missed dropped letters",
        "wrong form",
        "needless change",
    ]

import sys

import pytest

from spacy_unlol import ModelError, UnlolError
from spacy_unlol.resources.archive import Archive
from spacy_unlol.resources.crfsuite import CrfModel, train_crf


def test_a_machine_without_crfsuite_is_told_what_to_install(monkeypatch):
    archive = Archive({"model": train_crf([([["a"]], ["A"])], l1=0, l2=1, iterations=1)})
    monkeypatch.setitem(sys.modules, "pycrfsuite", None)
    with pytest.raises(UnlolError, match=r"pip install .*crfsuite") as raised:
        archive.parse("model", CrfModel)
    assert not isinstance(raised.value, ModelError)

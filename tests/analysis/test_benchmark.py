import sys

import psutil

from spacy_unlol.analysis.benchmark import TOKENIZER, measure


def test_memory_is_measured_without_the_resource_module_which_windows_lacks(monkeypatch):
    megabytes = psutil.Process().memory_info().rss / 2**20
    monkeypatch.setitem(sys.modules, "resource", None)
    assert measure(TOKENIZER, ["see you"]).peak_megabytes > megabytes / 2

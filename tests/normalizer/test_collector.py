import gc
import os

import pytest

from spacy_unlol.normalizer.collector import collector_paused


def test_a_batch_that_starts_as_another_ends_leaves_the_collector_on(monkeypatch):
    other, isenabled = collector_paused(), gc.isenabled

    def as_the_other_thread_ends():
        found = isenabled()
        other.__exit__(None, None, None)
        return found

    other.__enter__()
    monkeypatch.setattr(gc, "isenabled", as_the_other_thread_ends)
    with collector_paused():
        pass
    found = isenabled()
    gc.enable()
    assert found


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_during_a_batch_has_its_collector():
    with collector_paused():
        if not (child := os.fork()):
            os._exit(gc.isenabled())
    assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 1

"""Loading a model just before `nlp.pipe` forks, so that its workers share one copy."""

import inspect
import os
from collections.abc import Callable
from typing import Any


def before_workers_fork(prepare: Callable[[Any], None]) -> None:
    """Have `prepare` called with each component that `nlp.pipe(n_process=...)` is about to run in a fork."""

    def hook() -> None:
        for component in _components_being_forked():
            prepare(component)

    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=hook)


def _components_being_forked() -> list[Any]:
    """spaCy gives no notice, so look at who is forking. Should its code change, each worker loads its own model."""
    frame = inspect.currentframe()
    while frame and frame.f_code.co_qualname != "Language._multiprocessing_pipe":
        frame = frame.f_back
    pipes = frame.f_locals.get("pipes", ()) if frame else ()
    return [getattr(pipe, "keywords", {}).get("proc") for pipe in pipes]

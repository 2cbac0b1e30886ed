"""Whether an ensemble's config allows adapting the bundled model, or asks for a new one."""

from collections.abc import Mapping
from typing import Any

from ...errors import check_setting

ADAPT = "adapt"
ALSO_FOR_ADAPTING = ("name", "seed", ADAPT)
# Configs of release 0.2 have no `adapt`, and could spell out these values without asking for a new model.
_MEANT_NOTHING_IN_RELEASE_0_2 = {
    "tables": True,
    "acronyms": False,
    "synthetic_weight": 0.3,
    "leaning": 0.5,
    "without": [],
    "networks": 4,
    "hidden": [128, 64],
    "epochs": 4,
    "dropout": 0.1,
    "gap_examples": 100_000_000,
    "metric": "err",
    "threshold": None,
}


def reason_for_new_model(method: Mapping[str, Any], data: Mapping[str, Any]) -> str | None:
    """What in a config's `[method]` and `[data]` sections asks for a new ensemble, if anything does."""
    if ADAPT not in method:
        method = _upgraded(method)
    check_setting(ADAPT, method[ADAPT], isinstance(method[ADAPT], bool), "true or false")
    if not method[ADAPT]:
        return "method.adapt = false"
    names = [f"method.{name}" for name in method if name not in ALSO_FOR_ADAPTING]
    return next(iter(names + [f"data.{name}" for name in data if data[name]]), None)


def _upgraded(method: Mapping[str, Any]) -> dict[str, Any]:
    meant = (item for item in method.items() if item not in _MEANT_NOTHING_IN_RELEASE_0_2.items())
    return {ADAPT: True, **dict(meant)}

"""What an ensemble's config asks for: a new model, or nothing but the method."""

from collections.abc import Mapping
from typing import Any

ALSO_FOR_ADAPTING = ("name", "seed")
# Users' projects hold copies of release 0.2's `ensemble.cfg`. It spelled these out, yet asked for no new model.
_SPELLED_OUT_BY_RELEASE_0_2 = {
    "tables": True,
    "acronyms": False,
    "synthetic_weight": 0.3,
    "without": [],
    "networks": 4,
    "hidden": [128, 64],
    "epochs": 4,
    "dropout": 0.1,
    "gap_examples": 100_000_000,
    "metric": "err",
    "threshold": None,
}


def training_settings(method: Mapping[str, Any], data: Mapping[str, Any]) -> list[str]:
    """The names in a config's `[method]` and `[data]` sections that only the training of a new ensemble reads."""
    settings = {name: value for name, value in method.items() if name not in ALSO_FOR_ADAPTING}
    if settings == _SPELLED_OUT_BY_RELEASE_0_2:
        settings = {}
    return [*(f"method.{name}" for name in settings), *(f"data.{name}" for name in data if data[name])]

"""Handing a model the features that it was trained on."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from ...errors import ModelError

T = TypeVar("T")


def select_features(computed: Mapping[str, T], names: Sequence[str]) -> list[T]:
    """The values of the named features, in the order of `names`. Raises ModelError if one was not computed."""
    if missing := [name for name in names if name not in computed]:
        raise ModelError(
            f"The model needs the feature {missing[0]!r}, which this release does not compute. "
            "Use the release of spacy_unlol that trained it, or train it again."
        )
    return [computed[name] for name in names]

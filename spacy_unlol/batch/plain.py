"""`spacy_unlol.normalize`: strings in, strings out, and no Doc."""

import sys
from collections.abc import Iterable, Mapping
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import Any

from tqdm import tqdm

from ..errors import UnlolError
from ..normalizer.settings import Settings
from ..pipeline.loading import check_pipeline_name
from .spec import NormalizerSpec

TEXTS_AT_ONCE = 1000


def normalize(
    texts: Any, *, pipeline: str | Path | None = None, progress: bool = False, **settings: Any
) -> Any:
    """The standard spelling of a string, or of each string in an iterable or pandas Series.

    texts: Missing values (None, NaN, pandas.NA) pass through. Any other value that is no string raises UnlolError.
    pipeline: A saved or installed pipeline, or None for the bundled model. It is loaded once for each set of settings.
    progress: Whether to show a progress bar on standard error, once a second has passed.
    settings: The component's settings, such as `threshold` or `keep`.

    Returns a string for a string, a Series with the same index and name for a Series, and otherwise a list.
    Each string is what `doc._.normalized` would be.
    """
    Settings.of(settings)  # fail before anything is loaded
    check_pipeline_name(pipeline)
    spec = NormalizerSpec(None if pipeline is None else str(pipeline), settings).current()
    if isinstance(texts, str) or _is_missing(texts):
        return _normalized([texts], spec)[0]
    if (
        not isinstance(texts, Iterable)
        or isinstance(texts, bytes | Mapping)
        or getattr(texts, "ndim", 1) != 1
    ):
        raise UnlolError(
            f"normalize takes a string, or a list or Series of strings. Got {type(texts).__name__}. "
            "For a table, give the column that holds the text."
        )
    results: list[Any] = []
    remaining = iter(tqdm(texts, "Normalizing", unit=" texts", delay=1) if progress else texts)
    while batch := list(islice(remaining, TEXTS_AT_ONCE)):
        results += _normalized(batch, spec)
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(texts, pandas.Series):
        kind = texts.dtype if isinstance(texts.dtype, pandas.StringDtype | pandas.ArrowDtype) else object
        return pandas.Series(results, texts.index, kind, texts.name)
    return results


def _normalized(values: list[Any], spec: NormalizerSpec) -> list[Any]:
    for value in values:
        if not isinstance(value, str) and not _is_missing(value):
            raise UnlolError(
                f"normalize takes strings. Got the {type(value).__name__} {repr(value)[:80]}. "
                "Turn such values into strings first."
            )
    return spec.normalized(values)


def _is_missing(value: Any) -> bool:
    pandas = sys.modules.get("pandas")
    if value is None or (pandas and (value is pandas.NA or value is pandas.NaT)):
        return True
    return isinstance(value, Real) and value != value

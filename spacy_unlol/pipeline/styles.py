"""The analysis of orthographic styles, on a pipeline's normalizer."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..analysis import styles
from .loading import load_normalizer


def find_styles(
    rows: Iterable[tuple[str, str]],
    count: int = 10,
    *,
    seed: int = 0,
    pipeline: str | Path | None = None,
    **settings: Any,
) -> styles.Styles:
    """Find `count` styles in (author, message) pairs. `settings` are the component's."""
    return styles.find_styles(rows, load_normalizer(pipeline, settings), count, seed)

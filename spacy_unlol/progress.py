"""Progress bars for long steps, on a terminal only."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")


def progress(items: Iterable[T], description: str, unit: str = "") -> Iterable[T]:
    """Pass the items on, and show a bar once they have taken a second."""
    return tqdm(items, description, unit=unit, unit_scale=bool(unit), leave=False, disable=None, delay=1)

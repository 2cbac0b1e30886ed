"""A bounded cache for work that is done once for each word type, a batch at a time."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class BatchCache(Generic[K, V]):
    """Keeps two generations, so that words still in use outlive a turnover. Safe across threads."""

    def __init__(self, compute: Callable[[list[K]], Sequence[V]], generation_size: int = 20_000) -> None:
        self._compute = compute
        self._generation_size = generation_size
        self._young: dict[K, V] = {}
        self._old: dict[K, V] = {}

    def get(self, keys: Iterable[K]) -> dict[K, V]:
        """Each key's value. Those that the cache lacks are computed in one call."""
        young, old = self._young, self._old
        found, missing = {}, []
        for key in dict.fromkeys(keys):
            if key in young:
                found[key] = young[key]
            elif key in old:
                found[key] = old[key]
            else:
                missing.append(key)
        if missing:
            found.update(zip(missing, self._compute(missing), strict=True))
        young.update(found)
        if len(young) > self._generation_size:
            self._young, self._old = {}, young
        return found

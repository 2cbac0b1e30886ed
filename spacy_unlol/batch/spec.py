"""A description of a normalizer that any process can load it from."""

import importlib.util
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from threading import Lock
from typing import Any

from ..io.lines import without_surrogates
from ..normalizer.normalizer import Normalizer
from ..normalizer.results import WordResult, normalized_text
from ..pipeline.loading import load_normalizer

Edits = list[WordResult]
Version = tuple[tuple[int, int], ...]

_loading = Lock()


@dataclass(frozen=True)
class NormalizerSpec:
    """How to get a normalizer. It is small enough to send to workers, which each load it once."""

    pipeline: str | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    version: Version = ()  # tells one save of the pipeline from the next

    def current(self) -> "NormalizerSpec":
        """The spec of the pipeline as this process now finds it on disk, by a path that others can use."""
        if self.pipeline is None:
            return self
        pipeline = str(Path(self.pipeline).resolve()) if Path(self.pipeline).exists() else self.pipeline
        return replace(self, pipeline=pipeline, version=_version(pipeline) or self.version)

    def load(self) -> Normalizer:
        """The normalizer with its method loaded, built once in each process for each version."""
        with _loading:
            return _load(self.pipeline, json.dumps(self.settings, default=os.fspath), self.version)

    def edits(self, texts: Sequence[str]) -> list[Edits]:
        """For each text, the words that change."""
        results = self.load().normalize_texts([without_surrogates(text) for text in texts])
        return [[WordResult.of(*result) for result in own if result.decision.type] for own in results]

    def normalized(self, values: Sequence[Any]) -> list[Any]:
        """Each string normalized, and any other value as it is."""
        edits = iter(self.edits([value for value in values if isinstance(value, str)]))
        return [normalized_text(value, next(edits)) if isinstance(value, str) else value for value in values]


def _version(pipeline: str) -> Version:
    """The times and sizes of the files that every save writes, in a folder or an installed package."""
    with suppress(OSError):  # loading says what is wrong
        package = importlib.util.find_spec(pipeline) if pipeline.isidentifier() else None
        folder = Path(package.origin).parent if package and package.origin else Path(pipeline)
        patterns = ("config.cfg", "*/config.cfg", "*/manifest.json", "*/*/manifest.json")
        stats = [file.stat() for pattern in patterns for file in sorted(folder.glob(pattern))]
        return tuple((stat.st_mtime_ns, stat.st_size) for stat in stats)
    return ()


@lru_cache(8)
def _load(pipeline: str | None, settings: str, version: Version) -> Normalizer:
    normalizer = load_normalizer(pipeline, json.loads(settings))
    normalizer.load()
    return normalizer

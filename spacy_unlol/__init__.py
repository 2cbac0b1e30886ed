"""Social-media spelling to standard English, as a spaCy component: `nlp.add_pipe("unlol_normalizer")`."""

import importlib
from typing import Any

__version__ = "0.3.0"

# Imported on first use, because spaCy imports this package for every pipeline on the machine.
_HOMES = {
    "ModelError": "errors",
    "OffsetMap": "pipeline.offsets",
    "UnlolError": "errors",
    "add_rewriting": "pipeline.rewriter",
    "find_styles": "analysis.styles",
    "labelled_example": "pipeline.examples",
    "normalize": "batch.plain",
    "normalize_dask": "batch.cluster",
    "render": "pipeline.display",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)

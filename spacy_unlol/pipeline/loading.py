"""Getting at the normalizer of a saved pipeline, or of the bundled model."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy
import spacy
import srsly
from spacy.language import Language

from ..errors import ModelError, UnlolError
from ..normalizer.normalizer import Normalizer
from ..normalizer.settings import Settings
from .component import UnlolNormalizer, bundled_resources


def load_normalizer(
    pipeline: str | Path | None = None, settings: Mapping[str, Any] | None = None
) -> Normalizer:
    """The normalizer of a saved pipeline, or with None the bundled one. `settings` replace those it was saved with."""
    if pipeline is None:
        return Normalizer(bundled_resources(), Settings(**(settings or {})))
    component = load_pipeline(pipeline)[1]
    return Normalizer(component.normalizer.resources, replace(component.settings, **(settings or {})))


def check_pipeline_name(pipeline: object) -> None:
    """Raise UnlolError unless this is None or could name a saved or installed pipeline."""
    if not isinstance(pipeline, str | Path | None):
        raise UnlolError(
            f"pipeline takes a folder or a package's name. Got {type(pipeline).__name__}. "
            "With a loaded pipeline, use nlp(text)._.normalized."
        )


def load_any_pipeline(pipeline: str | Path) -> Language:
    """A saved or installed pipeline. One that cannot be loaded raises UnlolError."""
    try:
        return spacy.load(pipeline)
    except UnlolError:
        raise
    except Exception as error:  # spaCy passes on whatever a damaged file makes its parsers raise
        if damaged := _damaged_file(Path(pipeline)):
            raise ModelError(
                f"Cannot load the pipeline {pipeline}: {damaged.as_posix()} is damaged. Copy or save it again."
            ) from None
        reason = " ".join(str(error).split())
        raise UnlolError(
            f"Cannot load the pipeline {pipeline}: {reason} Give the folder of a saved pipeline."
        ) from None


def _damaged_file(folder: Path) -> Path | None:
    """The first of spaCy's own files that cannot be parsed. Its errors seldom name the file."""
    parsers: dict[str, Callable[[Path], object]] = {
        "config.cfg": lambda file: spacy.util.load_config(file)["nlp"],
        **dict.fromkeys(("meta.json", "strings.json", "vectors.cfg"), srsly.read_json),
        **dict.fromkeys(("tokenizer", "key2row", "lookups.bin", "model", "moves"), _read_msgpack),
        "vectors": numpy.load,
    }
    for file in sorted([*folder.glob("*"), *folder.glob("*/*")]) if (folder / "config.cfg").exists() else ():
        try:
            if file.name in parsers and file.is_file():
                parsers[file.name](file)
        except Exception:
            return file
    return None


def _read_msgpack(file: Path) -> object:
    return srsly.msgpack_loads(file.read_bytes(), use_list=False)


def load_pipeline(pipeline: str | Path) -> tuple[Language, UnlolNormalizer]:
    """A saved or installed pipeline, and its first normalizer."""
    nlp = load_any_pipeline(pipeline)
    for _, component in nlp.components:
        if isinstance(component, UnlolNormalizer):
            return nlp, component
    raise UnlolError(
        f"The pipeline {pipeline} has no unlol_normalizer. Give one that `spacy project run train` made."
    )


def blank_pipeline(method: str) -> tuple[Language, UnlolNormalizer]:
    """A blank English pipeline, and the normalizer in it, which has the bundled model."""
    nlp = spacy.blank("en")
    nlp.meta.update(name="unlol", description="Normalizes social-media spelling")
    component: Any = nlp.add_pipe("unlol_normalizer", config={"method": method})
    return nlp, component


def with_normalizer_settings(nlp: Language, component: UnlolNormalizer, **settings: Any) -> UnlolNormalizer:
    """Put a normalizer with these settings changed in the component's place. It has the bundled model."""
    config = vars(replace(component.settings, **settings))
    replacement: Any = nlp.replace_pipe(component.name, "unlol_normalizer", config=config)
    return replacement

"""Getting at the normalizer of a saved pipeline, or of the bundled model."""

import json
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language

from ..errors import UnlolError
from ..io.atomic import replacing
from ..io.learned import FILE as LEARNED_FILE
from ..normalizer.normalizer import Normalizer
from ..normalizer.settings import Settings
from ..resources.store import Resources
from .component import UnlolNormalizer, bundled_resources


def load_normalizer(
    pipeline: str | Path | None = None, settings: Mapping[str, Any] | None = None
) -> Normalizer:
    """The normalizer of a saved pipeline, or with None the bundled one. `settings` replace those it was saved with."""
    if pipeline is None:
        return Normalizer(bundled_resources(), Settings(**(settings or {})))
    component = load_pipeline(pipeline)[1]
    return Normalizer(component.normalizer.resources, replace(component.settings, **(settings or {})))


def load_any_pipeline(pipeline: str | Path) -> Language:
    """A saved or installed pipeline. One that cannot be loaded raises UnlolError."""
    try:
        return spacy.load(pipeline)
    except UnlolError:
        raise
    except (OSError, ValueError) as error:
        reason = " ".join(str(error).split())
        raise UnlolError(
            f"Cannot load the pipeline {pipeline}: {reason} Give the folder of a saved pipeline."
        ) from None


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


def save_pipeline(resources: Resources, method: str, path: Path) -> Language:
    """A blank English pipeline with the normalizer. What was at `path` stays until the new one is whole."""
    check_replaceable(path)
    nlp, component = blank_pipeline(method)
    component.use(resources)
    with replacing_pipeline(path) as scratch:
        nlp.to_disk(scratch)
    return nlp


def check_replaceable(path: Path) -> None:
    """Raise UnlolError unless `path` is absent, an empty folder or a saved pipeline."""
    if path.exists() and not _saved_names(path) and (path.is_file() or any(path.iterdir())):
        raise UnlolError(f"{path} exists and is not a saved pipeline. Choose another --output.")


@contextmanager
def replacing_pipeline(path: Path) -> Iterator[Path]:
    """Like `replacing`, but the user's own files in the old pipeline's folder are carried over."""
    with replacing(path) as scratch:
        yield scratch
        replaced = _saved_names(path) | {entry.name for entry in scratch.iterdir()}
        for entry in path.iterdir() if path.is_dir() else ():
            if entry.name in replaced:
                continue
            if entry.is_dir() and not entry.is_symlink():
                shutil.copytree(entry, scratch / entry.name, symlinks=True)
            else:
                shutil.copy2(entry, scratch, follow_symlinks=False)


def _saved_names(path: Path) -> set[str]:
    """What a save wrote into the folder, or nothing if it holds no pipeline. A project has a config.cfg too."""
    if not all((path / name).exists() for name in ("config.cfg", "meta.json", "vocab")):
        return set()
    components = []
    with suppress(ValueError, AttributeError):  # a damaged pipeline may be replaced
        components = json.loads((path / "meta.json").read_text("utf8")).get("components", [])
    return {"config.cfg", "meta.json", "vocab", "tokenizer", LEARNED_FILE, *components}

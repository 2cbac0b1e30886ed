"""Saving a pipeline so that neither the one before it nor a user's files are lost."""

import json
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from spacy.language import Language

from ..errors import UnlolError
from ..io.atomic import replacing
from ..io.learned import FILE as LEARNED_FILE
from ..resources.store import Resources
from .loading import blank_pipeline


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

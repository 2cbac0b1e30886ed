"""Joining several pipelines' methods into one model."""

from collections.abc import Iterable
from pathlib import Path

from ..errors import UnlolError
from ..methods import ENCODER_FILE, METHODS, TRANSFORMER_FILE, has_method
from ..pipeline.loading import load_normalizer
from ..resources.archive import MANIFEST, Archive
from ..resources.segmenter import Segmenter
from ..resources.truecaser import Truecaser

OPTIONAL_FILES = (Truecaser.FILE, Segmenter.FILE)  # trained by a step of their own, on no pipeline's base


def bundle(pipelines: Iterable[Path], output: Path, *, force: bool = False) -> None:
    """Save the files of pipelines that share a base as one model. Without `force` it must have every method.

    A truecaser and a segmenter that `output` already holds stay, and so does a transformer unless a pipeline has one.
    The pretrained encoder is never bundled.
    """
    archive = Archive()
    earlier = Archive.from_disk(output, lazy=True) if (output / MANIFEST).exists() else Archive()
    optional = {name: earlier.read(name) for name in OPTIONAL_FILES if name in earlier}
    transformer = {name: earlier.read(name) for name in [TRANSFORMER_FILE] if name in earlier}
    for path in pipelines:
        files = load_normalizer(path).resources.archive.files()
        files.pop(ENCODER_FILE, None)
        transformer |= {name: files.pop(name) for name in [TRANSFORMER_FILE] if name in files}
        optional = {name: files.pop(name) for name in OPTIONAL_FILES if name in files} | optional
        if clash := [name for name, data in files.items() if name in archive and archive.read(name) != data]:
            raise UnlolError(
                f"{path} has another {clash[0]} than the pipelines before it. Train them on one base."
            )
        archive = archive.plus(files)
    missing = [name for name in METHODS if name != "transformer" and not has_method(name, archive)]
    if missing and not force:
        raise UnlolError(f"The pipelines lack the methods {', '.join(missing)}. Train them, or use --force.")
    archive.plus(optional | transformer).to_disk(output)

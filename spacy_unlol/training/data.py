"""A user's training files, and what the methods are given of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..io.edited import Edited
from ..io.labelled import Labelled, read_edited, read_labelled
from .ensemble.sources import DataSources
from .work_folder import WorkFolder

DEV_SHARE = 5  # without dev data, every fifth labelled message is held out


@dataclass(frozen=True)
class TrainingFiles:
    """A user's data. Each method reads the parts that it needs."""

    labelled: Path | None = None
    cased: Path | None = None  # the labelled messages again, with their capitals
    dev: Sequence[Path] = ()
    tagged: Path | None = None  # a file or a folder
    dictionaries: Sequence[Path] = ()
    word_list: Path | None = None
    data: Path = Path()  # the folder of the files that a config's `[data]` section names


@dataclass(frozen=True)
class TrainingData:
    """What the methods learn from. The ensemble's threshold is chosen on `dev`."""

    work: WorkFolder
    files: TrainingFiles
    sources: DataSources
    labelled: Sequence[Edited]
    dev: Sequence[Edited]
    cased: Sequence[Labelled]
    tagged: Sequence[Path]


def read_data(files: TrainingFiles, sources: DataSources, work: WorkFolder) -> TrainingData:
    """Read the labelled files. Those that `sources` names take the place of those in `files`."""
    cased = read_labelled(files.cased) if files.cased else []
    paths = sources.paths("labelled", files.data) or [*filter(None, [files.labelled])]
    labelled = [message for path in paths for message in read_edited(path, cased=cased)]
    dev = [
        message
        for path in sources.paths("dev", files.data) or files.dev
        for message in read_edited(path, cased=cased)
    ]
    if not dev and len(labelled) >= DEV_SHARE:
        dev = labelled[DEV_SHARE - 1 :: DEV_SHARE]
        del labelled[DEV_SHARE - 1 :: DEV_SHARE]
    tagged = [files.tagged] if files.tagged else []
    if files.tagged and files.tagged.is_dir():
        tagged = sorted(files.tagged.iterdir())
    return TrainingData(work, files, sources, labelled, dev, cased, tagged)

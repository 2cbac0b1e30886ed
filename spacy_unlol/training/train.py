"""The `train` step: from a config and a user's files to a saved pipeline."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.labelled import read_edited, read_labelled
from ..pipeline.loading import check_replaceable, load_normalizer, save_pipeline
from .channel import load_config, train_channel
from .ensemble.sources import Sources
from .methods import TrainingData, train_method
from .work_folder import WorkFolder

DEV_SHARE = 5  # without dev data, every fifth labelled message is held out

logger = logging.getLogger("spacy_unlol")


@dataclass(frozen=True)
class TrainingFiles:
    """A user's data. Each method reads the parts that it needs."""

    labelled: Path | None = None
    cased: Path | None = None  # the labelled messages again, with their capitals
    dev: Sequence[Path] = ()
    tagged: Path | None = None  # a file or a folder
    dictionaries: Sequence[Path] = ()
    data: Path = Path()  # the folder of the files that a config's `[data]` section names


def train(
    config_path: Path,
    work: WorkFolder,
    output: Path,
    files: TrainingFiles,
    *,
    overrides: Mapping[str, Any],
    base: Path | None = None,
    if_labelled: bool = False,
    untrained: Path | None = None,
) -> None:
    """Train what the config describes, and save a pipeline at `output`.

    A config with a `[method]` section adds that method to the pipeline `base`; with `if_labelled` and no labels,
    `base` is copied. Any other config trains UNLOL, which `untrained` also saves as it starts.
    """
    config = load_config(config_path, overrides)
    if "method" in config:
        config = config.interpolate()
        _add_method(
            dict(config["method"]),
            Sources.from_dict(config.get("data", {})),
            work,
            output,
            files,
            base,
            if_labelled,
        )
    else:
        dev = str(files.dev[0]) if files.dev else None
        train_channel(config_path, work, output, {"paths.dev": dev, **overrides}, untrained)


def _add_method(
    config: dict[str, Any],
    sources: Sources,
    work: WorkFolder,
    output: Path,
    files: TrainingFiles,
    base_path: Path | None,
    if_labelled: bool,
) -> None:
    name = config.pop("name", None)
    if not base_path:
        raise UnlolError(f"The {name} method builds on UNLOL. Give a trained pipeline with --base.")
    check_replaceable(output)
    base = load_normalizer(base_path)
    if if_labelled and not files.labelled and not sources.labelled:
        logger.info(f"No labelled data was given, so the pipeline's method stays {base.settings.method}.")
        save_pipeline(base.resources, base.settings.method, output)
        return
    data = _read(files, sources, work)
    logger.info(f"Training the {name} method.")
    resources = train_method(name, config, base.resources, data)
    save_pipeline(resources, "ensemble" if base.settings.method == "ensemble" else name, output)


def _read(files: TrainingFiles, sources: Sources, work: WorkFolder) -> TrainingData:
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
    return TrainingData(work, labelled, dev, cased, tagged, files.dictionaries, sources, files.data)

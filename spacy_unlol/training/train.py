"""The `train` step: from a config and a user's files to a saved pipeline."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.labelled import read_labelled, restore_case
from ..pipeline.loading import check_replaceable, load_normalizer, save_pipeline
from .channel import load_config, train_channel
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
        _add_method(dict(config.interpolate()["method"]), work, output, files, base, if_labelled)
    else:
        dev = str(files.dev[0]) if files.dev else None
        train_channel(config_path, work, output, {"paths.dev": dev, **overrides}, untrained)


def _add_method(
    config: dict[str, Any],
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
    if if_labelled and not files.labelled:
        logger.info(f"No labelled data was given, so the pipeline's method stays {base.settings.method}.")
        save_pipeline(base.resources, base.settings.method, output)
        return
    data = _read(files, work)
    logger.info(f"Training the {name} method.")
    resources = train_method(name, config, base.resources, data)
    save_pipeline(resources, "ensemble" if base.settings.method == "ensemble" else name, output)


def _read(files: TrainingFiles, work: WorkFolder) -> TrainingData:
    cased = read_labelled(files.cased) if files.cased else []
    labelled = restore_case(read_labelled(files.labelled), cased) if files.labelled else []
    dev = [message for path in files.dev for message in restore_case(read_labelled(path), cased)]
    if not dev and len(labelled) >= DEV_SHARE:
        dev = labelled[DEV_SHARE - 1 :: DEV_SHARE]
        del labelled[DEV_SHARE - 1 :: DEV_SHARE]
    tagged = [files.tagged] if files.tagged else []
    if files.tagged and files.tagged.is_dir():
        tagged = sorted(files.tagged.iterdir())
    return TrainingData(work, labelled, dev, tagged, files.dictionaries)

"""The `train` step: from a config and a user's files to a saved pipeline."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..pipeline.loading import check_replaceable, load_normalizer, save_pipeline
from .channel import load_config, train_channel
from .data import TrainingFiles, read_data
from .ensemble.sources import Sources
from .methods import train_method
from .work_folder import WorkFolder

logger = logging.getLogger("spacy_unlol")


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
    data = read_data(files, sources, work)
    logger.info(f"Training the {name} method.")
    resources = train_method(name, config, base.resources, data)
    save_pipeline(resources, "ensemble" if base.settings.method == "ensemble" else name, output)

"""The `train` step: from a config and a user's files to a saved pipeline."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..errors import UnlolError
from ..io.labelled import read_edited, read_labelled
from ..io.records import read_messages
from ..methods.ensemble.settings import EnsembleSettings
from ..pipeline.loading import blank_pipeline, load_normalizer, load_pipeline, with_normalizer_settings
from ..pipeline.saving import check_replaceable, replacing_pipeline, save_pipeline
from .adaptation.adapt import Adaptation
from .adaptation.step import adapt_pipeline
from .channel import load_config, train_channel
from .data import TrainingFiles, read_data
from .ensemble.config import ADAPT, reason_for_new_model
from .ensemble.sources import DataSources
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
    messages: Path | None = None,
    base: Path | None = None,
    if_labelled: bool = False,
    untrained: Path | None = None,
    from_bundled: bool = False,
) -> Adaptation | None:
    """Train what the config describes, and save a pipeline at `output`.

    A config with a `[method]` section adds that method to the pipeline `base`; with `if_labelled` and no labels,
    `base` is copied. Any other config trains UNLOL, on any `messages`; `untrained` also saves as it starts.
    With `from_bundled`, an ensemble's config adapts the bundled model, and the result says what it learned; but one
    that says how to train a new ensemble does that, if there are labels.
    """
    config = load_config(config_path, overrides)
    if "method" not in config:
        dev = str(files.dev[0]) if files.dev else None
        paths = {"paths.dev": dev} | ({"paths.train": str(messages)} if messages else {})
        train_channel(config_path, work, output, {**paths, **overrides}, untrained)
        return None
    if messages:
        raise UnlolError(
            f"--messages goes with a config that trains UNLOL, and {config_path} does not. Leave it out."
        )
    config = config.interpolate()
    method, sources = dict(config["method"]), DataSources.from_dict(config.get("data", {}))
    if method.get("name") == "ensemble":
        reason = reason_for_new_model(method, config.get("data", {}))
        method.pop(ADAPT, None)
        seed = EnsembleSettings.from_dict({name: method[name] for name in method.keys() - {"name"}}).seed
        if from_bundled and not (reason and (files.labelled or sources.labelled)):
            cased = read_labelled(files.cased) if files.cased else []
            labelled = read_edited(files.labelled, cased=cased) if files.labelled else []
            return adapt_pipeline(read_messages(work.messages()), output, labelled=labelled, seed=seed)
        if from_bundled:
            logger.info(f"The config sets `{reason}`, so a new ensemble is trained.")
    _add_method(method, sources, work, output, files, base, if_labelled)
    return None


def _add_method(
    config: dict[str, Any],
    sources: DataSources,
    work: WorkFolder,
    output: Path,
    files: TrainingFiles,
    base_path: Path | None,
    if_labelled: bool,
) -> None:
    name = config.pop("name", None)
    if not base_path and name != "transformer":  # that one may build on the bundled model
        raise UnlolError(f"The {name} method builds on UNLOL. Give a trained pipeline with --base.")
    check_replaceable(output)
    base = load_normalizer(base_path)
    if if_labelled and not files.labelled and not sources.labelled:
        logger.info(f"No labelled data was given, so the pipeline's method stays {base.settings.method}.")
        save_pipeline(base.resources, base.settings.method, output)
        return
    if name == "transformer" and base.settings.encoder:
        config.setdefault("encoder", base.settings.encoder)
    data = read_data(files, sources, work)
    logger.info(f"Training the {name} method.")
    resources = train_method(name, config, base.resources, data)
    if name != "transformer":
        save_pipeline(resources, "ensemble" if base.settings.method == "ensemble" else name, output)
        return
    # Tuning goes on from a user's own pipeline, so its settings and other components stay.
    nlp, component = load_pipeline(base_path) if base_path else blank_pipeline(name)
    with_normalizer_settings(nlp, component, method=name).use(resources)
    with replacing_pipeline(output) as scratch:
        nlp.to_disk(scratch)

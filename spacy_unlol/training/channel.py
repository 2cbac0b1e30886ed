"""Running `spacy train` so that a failed run leaves the previous pipeline whole."""

import os
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from spacy import util
from spacy.training.initialize import init_nlp
from spacy.training.loop import train
from thinc.api import Config, ConfigValidationError

from ..errors import UnlolError
from ..pipeline.saved_settings import escaped
from ..pipeline.saving import check_replaceable, save_pipeline
from .work_folder import WorkFolder

MISREAD = re.compile(r"\$\{|\$.*\$")  # what a config takes for a variable, or for JSON between two `$`


def load_config(path: Path, overrides: Mapping[str, Any]) -> Config:
    """Read a config, with values replaced by their dotted names. A bad one raises UnlolError."""
    try:
        return util.load_config(path, overrides={name: _literal(value) for name, value in overrides.items()})
    except (OSError, ValueError) as error:
        raise UnlolError(f"Cannot use the config {path}: {str(error).strip()}") from None


def _literal(value: Any) -> Any:
    is_misread_path = isinstance(value, str) and MISREAD.search(value) and os.path.exists(value)
    return escaped(value) if is_misread_path else value


def train_channel(
    config_path: Path,
    work: WorkFolder,
    output: Path,
    overrides: Mapping[str, Any],
    untrained: Path | None = None,
) -> None:
    """`untrained` also saves the model as it starts, to show what training adds."""
    check_replaceable(output)
    paths = {"paths.work": str(work.path), "paths.train": str(work.noisy_sample)}
    try:
        nlp = init_nlp(load_config(config_path, {**paths, **overrides}))
    except ConfigValidationError as error:
        raise UnlolError(f"Cannot use the config {config_path}: {str(error).strip()}") from None
    component: Any = nlp.get_pipe("unlol_normalizer")
    if untrained:
        save_pipeline(component.normalizer.resources, "unlol", untrained)
    # Given a folder, spaCy would empty it first and save there even when training fails.
    train(nlp, None, stdout=sys.stdout, stderr=sys.stderr)
    save_pipeline(component.normalizer.resources, "unlol", output)

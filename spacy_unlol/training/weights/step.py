"""The `fit-weights` step: from a config and a labelled file to a config with fitted weights."""

from pathlib import Path

from ...errors import UnlolError
from ...io.atomic import replacing
from ...io.labelled import read_labelled
from ...methods import has_method
from ...methods.graph.settings import GraphSettings
from ...methods.syllable.settings import SyllableSettings
from ...pipeline.loading import load_normalizer
from ..channel import load_config
from .graph import fit_graph
from .labels import GoldMessage
from .likelihood import FittedWeights
from .syllable import fit_syllable


def fit_config(config_path: Path, labelled_path: Path, pipeline: str | None, output: Path) -> FittedWeights:
    """Fit the weights of the config's method on `pipeline`, or on the bundled model, and write a new config."""
    config = load_config(config_path, {})
    method = dict(config.interpolate().get("method", {}))
    name = method.pop("name", None)
    if name not in ("graph", "syllable"):
        raise UnlolError(
            f"Only the graph and syllable methods have weights to fit, and {config_path} describes neither. "
            "Take configs/graph.cfg or configs/syllable.cfg."
        )
    if output.is_dir():
        raise UnlolError(f"{output} is a folder. Give the new config's file name with --output.")
    labelled = [GoldMessage.of(message) for message in read_labelled(labelled_path)]
    resources = load_normalizer(pipeline).resources
    if not has_method(name, resources.archive):
        raise UnlolError(
            f"The pipeline has no trained {name} method. "
            f"Run `unlol train {config_path}` first, and give the result with --pipeline."
        )
    if name == "graph":
        fitted = fit_graph(GraphSettings.from_dict(method), resources, labelled)
    else:
        fitted = fit_syllable(SyllableSettings.from_dict(method), resources, labelled)
    weights = fitted.before | fitted.after
    if "keep_score" in weights:  # the paper's syllable method has it too, so it stands outside the section
        config["method"]["keep_score"] = weights.pop("keep_score")
    config["method"]["weights"] = weights
    heading = (
        f"# {config_path.name!a}, with its weights fitted to {labelled_path.name!a} by `unlol fit-weights`."
    )
    with replacing(output) as scratch:
        scratch.write_text(f"{heading}\n\n{config.to_str(interpolate=False)}\n", "utf8")
    return fitted

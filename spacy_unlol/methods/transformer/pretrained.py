"""The pretrained encoder: from a saved pipeline, a user's folder or the Hugging Face hub."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import huggingface_hub
import numpy as np
from safetensors import SafetensorError, safe_open

from ...errors import ModelError, SetupError
from ...resources.mapped import Buffer, pack_mapped, unpack_mapped
from ...resources.store import Resources
from .. import ENCODER_FILE

ENCODER_CONFIG, ENCODER_TOKENIZER, ENCODER_WEIGHTS = "config.json", "tokenizer.json", "model.safetensors"
ENCODER_FILES = (ENCODER_CONFIG, ENCODER_TOKENIZER, ENCODER_WEIGHTS)
ENCODER_TYPES = ("bert", "distilbert", "roberta", "xlm-roberta")


class EncoderSource(NamedTuple):
    """Which encoder a model was trained on."""

    name: str  # on the hub
    revision: str  # its commit there, or "" for an encoder that came from a folder
    checksums: Mapping[str, str]  # each file's SHA-256; none for an encoder that is yet to be trained on


@dataclass(eq=False)
class PretrainedEncoder:
    """An encoder as it was published. Its weights are in 16 bits, wherever they were read from."""

    FILE = ENCODER_FILE

    source: EncoderSource
    config: dict[str, Any]
    tokenizer: str  # as JSON
    weights: dict[str, np.ndarray]

    def to_bytes(self) -> bytes:
        meta = {"source": self.source, "config": self.config, "tokenizer": self.tokenizer}
        return pack_mapped(meta, self.weights)

    @classmethod
    def from_bytes(cls, data: Buffer) -> "PretrainedEncoder":
        meta, weights = unpack_mapped(data)
        return cls(EncoderSource(*meta["source"]), meta["config"], meta["tokenizer"], weights)


def named_source(name: str, revision: str) -> EncoderSource:
    """An encoder that is yet to be trained on. Without a revision, `name` is a folder's path."""
    return EncoderSource(name if revision else Path(name).resolve().name, revision, {})


def encoder_for(source: EncoderSource, resources: Resources, folder: str | None) -> PretrainedEncoder:
    """The encoder that a saved pipeline holds, or else the one that `fetch_encoder` finds."""
    if ENCODER_FILE in resources.archive:
        return resources.get(ENCODER_FILE, PretrainedEncoder.from_bytes)
    return fetch_encoder(source, folder)


def fetch_encoder(source: EncoderSource, folder: str | None = None) -> PretrainedEncoder:
    """The encoder in `folder`, or else on the hub. Files that are not the source's raise ModelError."""
    paths = _in_folder(Path(folder).expanduser(), source) if folder else _from_hub(source)
    checksums = {name: _checksum(path) for name, path in paths.items()}
    for name, wanted in source.checksums.items():
        if checksums[name] == wanted:
            continue
        if folder:
            raise ModelError(
                f"{paths[name]} is not the file that this model was trained on: it is cut short, or another "
                f"encoder's. {_how_to_get(source)}"
            )
        raise ModelError(
            f"The download of {source.name} is cut short or damaged: the checksum of {name} is wrong. "
            f"Delete {paths[name].resolve()} and try again."
        )
    # The hub's cache keeps a file under its commit, which pins a revision such as `main`.
    revision = source.revision if folder else paths[ENCODER_WEIGHTS].parent.name
    return _read(EncoderSource(source.name, revision, checksums), paths)


def _in_folder(folder: Path, source: EncoderSource) -> dict[str, Path]:
    if missing := [name for name in ENCODER_FILES if not (folder / name).is_file()]:
        raise SetupError(f"The encoder's folder {folder} has no {missing[0]}. {_how_to_get(source)}")
    return {name: folder / name for name in ENCODER_FILES}


def _from_hub(source: EncoderSource) -> dict[str, Path]:
    """A file in the hub's cache needs no network, since a commit never changes."""
    if not source.revision:
        raise SetupError(f"This model was trained on an encoder in a folder. {_how_to_get(source)}")
    paths = {}
    for name in ENCODER_FILES:
        try:
            paths[name] = Path(huggingface_hub.hf_hub_download(source.name, name, revision=source.revision))
        except Exception as error:  # the hub's client and the HTTP library each raise their own kinds
            raise SetupError(
                f"Cannot download {name} of the encoder {source.name} from the Hugging Face hub "
                f"({type(error).__name__}). Check the network and try again. Or fetch it on another machine. "
                f"{_how_to_get(source)}"
            ) from error
    return paths


def _how_to_get(source: EncoderSource) -> str:
    if not source.revision:
        return f"Set `encoder` to the folder that holds {', '.join(ENCODER_FILES)} of {source.name}."
    command = f"hf download {source.name} {' '.join(ENCODER_FILES)} --revision {source.revision}"
    return f"Run `{command} --local-dir FOLDER`, and set `encoder` to that folder."


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read(source: EncoderSource, paths: Mapping[str, Path]) -> PretrainedEncoder:
    try:
        config = json.loads(paths[ENCODER_CONFIG].read_bytes())
        with safe_open(paths[ENCODER_WEIGHTS], "pt") as file:
            names = file.keys()
            weights = {name: file.get_tensor(name).half().numpy() for name in names}
    except (ValueError, SafetensorError) as error:
        raise ModelError(f"The encoder {source.name} is damaged ({error}). Fetch it again.") from error
    if (kind := config.get("model_type")) not in ENCODER_TYPES:
        raise ModelError(
            f"The encoder {source.name} is of the type {kind!r}. Choose one of: {', '.join(ENCODER_TYPES)}."
        )
    return PretrainedEncoder(source, config, paths[ENCODER_TOKENIZER].read_text("utf8"), weights)

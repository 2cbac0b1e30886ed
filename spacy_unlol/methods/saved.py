"""The small file that each of the graph, syllable and CRF methods has: settings and a dictionary."""

from dataclasses import asdict
from typing import TypeVar

from .. import storage
from ..corpus.dictionary import Dictionary
from .base import Resources
from .config import FromDict

S = TypeVar("S", bound=FromDict)


def pack_method(settings: FromDict, dictionary: Dictionary) -> bytes:
    return storage.pack({"settings": asdict(settings), "dictionary": dictionary})


def load_method_file(resources: Resources, name: str, kind: type[S]) -> tuple[S, Dictionary]:
    def parse(data: bytes) -> tuple[S, Dictionary]:
        meta, _ = storage.unpack(data)
        return kind.from_dict(meta["settings"]), dict(meta["dictionary"])

    return resources.get(name, parse)


def joined(*dictionaries: Dictionary) -> Dictionary:
    result: Dictionary = {}
    for dictionary in dictionaries:
        for spelling, forms in dictionary.items():
            result[spelling] = list(dict.fromkeys([*result.get(spelling, []), *forms]))
    return result

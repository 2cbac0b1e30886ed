"""The small file that each of the graph, syllable and CRF methods has: settings and a dictionary."""

from dataclasses import asdict
from typing import TypeVar

from ...io.dictionary import Dictionary
from ...resources.archive import pack, unpack
from ...resources.store import Resources
from .settings import MethodSettings

S = TypeVar("S", bound=MethodSettings)


def pack_method(settings: MethodSettings, dictionary: Dictionary) -> bytes:
    """A method's settings and dictionary as the contents of its file."""
    return pack({"settings": asdict(settings), "dictionary": dictionary})


def load_method_file(resources: Resources, name: str, kind: type[S]) -> tuple[S, Dictionary]:
    """The settings, as a `kind`, and the dictionary in the model's file `name`."""

    def parse(data: bytes) -> tuple[S, Dictionary]:
        meta, _ = unpack(data)
        return kind.from_dict(meta["settings"]), dict(meta["dictionary"])

    return resources.get(name, parse)


def joined(*dictionaries: Dictionary) -> Dictionary:
    """One dictionary with every spelling's forms, in the order given and without repeats."""
    result: Dictionary = {}
    for dictionary in dictionaries:
        for spelling, forms in dictionary.items():
            result[spelling] = list(dict.fromkeys([*result.get(spelling, []), *forms]))
    return result

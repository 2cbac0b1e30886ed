"""A file of named arrays that are used where they lie, so that a memory map of it needs no parsing.

It holds the length of a JSON header in 8 bytes, the header, and each array's raw bytes at a multiple of 64.
"""

import json
import math
import mmap
from collections.abc import Mapping
from typing import Any

import numpy as np

SUFFIX = ".arrays"
ALIGNMENT = 64

Buffer = bytes | mmap.mmap


def _padded(data: bytes, filler: bytes = b"\0", start: int = 0) -> bytes:
    return data + filler * (-(start + len(data)) % ALIGNMENT)


def pack_mapped(meta: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> bytes:
    """The file's bytes. `meta` is anything that JSON can hold."""
    places, blobs, offset = {}, [], 0
    for name, array in arrays.items():
        places[name] = [array.dtype.str, array.shape, offset]
        blobs.append(_padded(array.tobytes()))
        offset += len(blobs[-1])
    header = _padded(json.dumps({"meta": meta, "arrays": places, "size": offset}).encode(), b" ", 8)
    return b"".join([len(header).to_bytes(8, "little"), header, *blobs])


def unpack_mapped(data: Buffer) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The metadata, and read-only arrays that share `data`'s memory."""
    start = 8 + int.from_bytes(data[:8], "little")
    header = json.loads(data[8:start])
    if start + header["size"] != len(data):
        raise ValueError("the file's length is not the one in its header")
    arrays = {
        name: np.frombuffer(data, np.dtype(kind), math.prod(shape), start + offset).reshape(shape)
        for name, (kind, shape, offset) in header["arrays"].items()
    }
    return header["meta"], arrays

"""What a model file says of its encoder: where it is from, and how to run it.

It has none of the pretrained weights, only the adapters that tuning added. An unset field is not
stored, so a blueprint without it keeps its bytes, and with them its folder in the cache.
"""

from typing import Literal

import msgspec
from msgspec import UNSET, UnsetType

CONFIG, TOKENIZER, WEIGHTS = "config.json", "tokenizer.json", "model.safetensors"
GRAPH, PACKED = "encoder.onnx", "weights.bin"  # in the cache, beside the tokenizer
ALIGNMENT = 4096  # of each array among the packed weights, so that it can be mapped


class File(msgspec.Struct):
    """One of the encoder's own files."""

    size: int
    sha256: str


class Adapter(msgspec.Struct):
    """Two thin matrices of float16, whose product is added to a pretrained one (Hu et al. 2021)."""

    up: bytes  # outputs by rank
    down: bytes  # rank by inputs


class Tensor(msgspec.Struct):
    """An array in the encoder's file of weights, and the form in which the graph takes it."""

    offset: int
    shape: list[int]
    stored_as: Literal["F32", "F16", "BF16"]
    packed_as: Literal["float32", "float16", "int8"]
    factors: bytes = b""  # float32: on each input of an int8 matrix; the graph divides by them
    shard: str | UnsetType = UNSET  # its file, if the weights are in several
    adapter: Adapter | UnsetType = UNSET


class Blueprint(msgspec.Struct):
    """An encoder as it was when a model was trained on it."""

    name: str  # on the hub, or a folder's absolute path
    revision: str | None  # its commit on the hub
    files: dict[str, File]
    window: int  # the most pieces that it reads at once
    width: int  # of a word's vector
    graph: bytes  # ONNX, deflated; its arrays are the tensors, packed in order
    tensors: list[Tensor]
    tokenizer: bytes | UnsetType = UNSET  # deflated, for an encoder with no tokenizer.json

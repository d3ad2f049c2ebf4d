"""What a model file says of its encoder: where it is from, and how to run it. No weight of it."""

from typing import Literal

import msgspec

CONFIG, TOKENIZER, WEIGHTS = "config.json", "tokenizer.json", "model.safetensors"
GRAPH, PACKED = "encoder.onnx", "weights.bin"  # in the cache, beside the tokenizer
ALIGNMENT = 4096  # of each array among the packed weights, so that it can be mapped


class File(msgspec.Struct):
    """One of the encoder's own files."""

    size: int
    sha256: str


class Tensor(msgspec.Struct):
    """An array in the encoder's file of weights, and the form in which the graph takes it."""

    offset: int
    shape: list[int]
    stored_as: Literal["F32", "F16", "BF16"]
    packed_as: Literal["float32", "float16", "int8"]
    factors: bytes = b""  # float32: on each input of an int8 matrix; the graph divides by them


class Blueprint(msgspec.Struct):
    """An encoder as it was when a model was trained on it."""

    name: str  # on the hub, or a folder's absolute path
    revision: str | None  # its commit on the hub
    files: dict[str, File]
    window: int  # the most pieces that it reads at once
    width: int  # of a word's vector
    graph: bytes  # ONNX, deflated; its arrays are the tensors, packed in order
    tensors: list[Tensor]

"""Rewrite an encoder's graph to multiply in 8 bits, and take its weights out.

A few of a transformer's inputs to each matrix are far larger than the rest, which 8 bits then
blur. So each input is divided by a factor, and its weights multiplied by it (Xiao et al. 2023).
"""

import json
import zlib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import onnx
from onnx import TensorProto, helper, numpy_helper

from pcfg_tool.encoders.blueprint import PACKED, WEIGHTS, Adapter, Tensor
from pcfg_tool.encoders.packing import Array, packed, padding, read_tensor

OPSET = 20
_RUNTIME_OPERATORS = "com.microsoft"
SMOOTHING = 0.5  # the share of an input's range that its weights take over


def quantised(
    exported: bytes, weights: Sequence[Path], peaks: dict[str, Array], adapters: dict[str, Adapter]
) -> tuple[bytes, list[Tensor]]:
    """The new graph and the tensors that it needs. `peaks` has each matrix's largest inputs."""
    model = onnx.load_from_string(exported)
    rewriter = _Rewriter(model.graph, weights, peaks)
    for name, adapter in adapters.items():
        rewriter.stored[name].adapter = adapter
    graph = helper.make_graph(
        rewriter.nodes, "encoder", model.graph.input, model.graph.output, rewriter.arrays
    )
    operators = [helper.make_opsetid("", OPSET), helper.make_opsetid(_RUNTIME_OPERATORS, 1)]
    model = helper.make_model(graph, opset_imports=operators, ir_version=model.ir_version)
    return model.SerializeToString(), rewriter.tensors


class _Rewriter:
    """Gathers the nodes and arrays of the new graph."""

    def __init__(
        self, graph: onnx.GraphProto, weights: Sequence[Path], peaks: dict[str, Array]
    ) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.arrays: list[TensorProto] = []
        self.tensors: list[Tensor] = []
        self._size = 0
        self._values = {array.name: numpy_helper.to_array(array) for array in graph.initializer}
        self.stored: dict[str, Tensor] = {}
        for shard in weights:
            self.stored |= _found_in_file(self._values, shard)
        matrices = {
            node.output[0]: node.input[0]
            for node in graph.node
            if node.op_type == "Transpose" and node.input[0] in peaks.keys() & self.stored.keys()
        }
        readers = defaultdict(list)  # queries, keys and values share an input, and so its factors
        for node in graph.node:
            if node.op_type == "MatMul" and node.input[1] in matrices:
                readers[node.input[0]].append(matrices[node.input[1]])
        # ONNX Runtime would fuse a table's Cast into a norm that is spelt out, as DeBERTa 1's is.
        normed = {node.input[0] for node in graph.node if node.op_type in ("Cast", "ReduceMean")}
        for node in graph.node:
            is_look_up = node.op_type == "Gather" and node.input[0] in self.stored
            if node.op_type == "MatMul" and node.input[1] in matrices:
                if names := readers.pop(node.input[0], None):
                    self._smooth(node.input[0], names, peaks[names[0]])
                self._multiply(node, matrices[node.input[1]])
            elif is_look_up and node.output[0] not in normed:
                self._look_up(node)
            elif node.output[0] not in matrices:
                self.nodes.append(node)
        for name in list(self._values):
            self._add_array(name)

    def _smooth(self, given: str, matrices: list[str], peaks: Array) -> None:
        largest = np.abs(np.vstack([self._values[name] for name in matrices])).max(axis=0)
        factors = np.maximum(peaks, 1e-3) ** SMOOTHING / np.maximum(largest, 1e-3) ** (
            1 - SMOOTHING
        )
        for name in matrices:
            self.stored[name].factors = factors.astype(np.float32).tobytes()
        self._values[f"{given} shares"] = (1 / factors).astype(np.float32)
        self.nodes.append(helper.make_node("Mul", [given, f"{given} shares"], [f"{given} smooth"]))

    def _multiply(self, node: onnx.NodeProto, matrix: str) -> None:
        self.stored[matrix].packed_as = "int8"
        inputs = [f"{node.input[0]} smooth", matrix, f"{matrix} scales"]
        self.nodes.append(
            helper.make_node(
                "DynamicQuantizeMatMul", inputs, node.output, domain=_RUNTIME_OPERATORS
            )
        )

    def _look_up(self, node: onnx.NodeProto) -> None:
        self.stored[node.input[0]].packed_as = "float16"
        rows, node.output[0] = node.output[0], f"{node.output[0]} halves"
        self.nodes += [node, helper.make_node("Cast", node.output, [rows], to=TensorProto.FLOAT)]

    def _add_array(self, name: str) -> None:
        """An array from the encoder's file becomes a place among the packed weights."""
        if name not in self.stored:
            self.arrays.append(numpy_helper.from_array(self._values[name], name))
            return
        self.tensors.append(self.stored[name])
        arrays = packed(self._values[name], self.stored[name])
        for title, array in zip((name, f"{name} scales"), arrays):
            kind = helper.np_dtype_to_tensor_dtype(array.dtype)
            place = TensorProto(name=title, dims=array.shape, data_type=kind)
            place.data_location = TensorProto.EXTERNAL
            for key, value in (
                ("location", PACKED),
                ("offset", self._size),
                ("length", array.nbytes),
            ):
                place.external_data.add(key=key, value=str(value))
            self.arrays.append(place)
            self._size += array.nbytes + padding(array)


def _found_in_file(values: dict[str, Array], weights: Path) -> dict[str, Tensor]:
    """Find arrays in a safetensors file by their content, as loading may have renamed them."""

    def key(array: Array) -> tuple[tuple[int, ...], int]:
        return array.shape, zlib.crc32(np.ascontiguousarray(array, np.float32).data)

    with weights.open("rb") as file:
        size = int.from_bytes(file.read(8), "little")
        header = json.loads(file.read(size))
    names = {key(array): name for name, array in values.items() if array.dtype == np.float32}
    shapes, found = {shape for shape, _ in names}, {}
    for entry in header.values():
        if entry.get("dtype") in ("F32", "F16", "BF16") and tuple(entry["shape"]) in shapes - {()}:
            offset = 8 + size + entry["data_offsets"][0]
            tensor = Tensor(offset, entry["shape"], entry["dtype"], "float32")
            if weights.name != WEIGHTS:
                tensor.shard = weights.name
            if name := names.get(key(read_tensor(weights, tensor))):
                found[name] = tensor
    return found

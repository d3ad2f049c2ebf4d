"""Record what a pretrained transformer computes, as an ONNX graph. Only this needs torch."""

import io
import os
import warnings
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import torch
import transformers

from pcfg_tool.encoders import sources
from pcfg_tool.encoders.blueprint import CONFIG, TOKENIZER, WEIGHTS, Blueprint
from pcfg_tool.encoders.packing import Array
from pcfg_tool.encoders.pieces import Cutter
from pcfg_tool.encoders.quantising import OPSET, quantised
from pcfg_tool.errors import InputError

MOST_PIECES = 256  # in a window: attention over more costs much, and tells little of syntax


def layers_read(depth: int) -> list[int]:
    """Three layers from the middle, where syntax is. Those above them are never run."""
    top = depth if depth <= 6 else max(round(depth * 2 / 3), 6)
    return sorted({-(-top * quarters // 4) for quarters in (2, 3, 4)})


class _States(torch.nn.Module):  # type: ignore[misc]  # mypy does not read torch
    """Some layers' states side by side, each number with a mean of 0 and a deviation of 1."""

    def __init__(self, transformer: Any, layers: list[int]) -> None:
        super().__init__()
        self.transformer, self.layers = transformer, layers
        self.mean, self.deviation = torch.zeros(1), torch.ones(1)

    def forward(self, pieces: torch.Tensor) -> torch.Tensor:
        states = self.transformer(input_ids=pieces, output_hidden_states=True).hidden_states
        return (torch.cat([states[n] for n in self.layers], -1)[0] - self.mean) / self.deviation


def traced(name: str, sample: Sequence[Sequence[str]], say: sources.Say) -> Blueprint:
    """The blueprint of an encoder, whose scales are set by some sentences."""
    name = os.path.abspath(name) if sources.is_folder(name) else name
    paths = sources.located(name, None, (CONFIG, TOKENIZER, WEIGHTS), say)
    torch.set_num_threads(1)  # so that its sums do not depend on the cores
    try:
        with warnings.catch_warnings(action="ignore"), torch.no_grad():
            states, window = _loaded(paths[CONFIG].parent)
            cutter = Cutter(paths[TOKENIZER], window)
            windows = [w.pieces for words in sample for w in cutter.cut(words).windows]
            inputs = [torch.tensor([pieces]) for pieces in windows or [[0, 1, 2]]]
            peaks = _calibrated(states, inputs)
            exported = _exported(states, max(inputs, key=torch.numel))
    except Exception as error:  # these libraries raise every kind, for a file or a model at fault
        reason = next(iter(str(error).strip().splitlines()), type(error).__name__)
        cause = f"this is damaged, or no encoder like BERT that transformers knows: {reason}"
        raise InputError(cause, name) from error
    graph, tensors = quantised(exported, paths[WEIGHTS], peaks)
    return Blueprint(
        name=name,
        revision=None if sources.is_folder(name) else paths[WEIGHTS].parent.name,
        files={file: sources.described(paths[file]) for file in (TOKENIZER, WEIGHTS)},
        window=window,
        width=len(states.mean),
        graph=zlib.compress(graph),
        tensors=tensors,
    )


def _loaded(folder: Path) -> tuple[_States, int]:
    """The layers that are needed, and their window."""
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    safely: dict[str, Any] = {"trust_remote_code": False, "local_files_only": True}
    config = transformers.AutoConfig.from_pretrained(folder, **safely)
    layers = layers_read(config.num_hidden_layers)
    config.num_hidden_layers = layers[-1]
    transformer = transformers.AutoModel.from_pretrained(
        folder, config=config, use_safetensors=True, attn_implementation="eager", **safely
    )
    # RoBERTa and its kin never use their first two positions.
    window = min(getattr(config, "max_position_embeddings", MOST_PIECES) - 2, MOST_PIECES)
    return _States(transformer.float(), layers).eval(), window


def _calibrated(states: _States, inputs: list[torch.Tensor]) -> dict[str, Array]:
    """Set the mean and deviation; return the largest value of each input to each matrix."""
    peaks: dict[str, Array] = {}

    def watch(name: str, layer: torch.nn.Module) -> Any:
        def record(_: torch.nn.Module, given: tuple[torch.Tensor, ...]) -> None:
            peak = given[0].abs().flatten(0, -2).amax(0).numpy()
            peaks[name] = np.maximum(peaks.get(name, peak), peak)

        return layer.register_forward_pre_hook(record)

    linear = [(n, layer) for n, layer in states.named_modules() if type(layer) is torch.nn.Linear]
    hooks = [watch(f"{name}.weight", layer) for name, layer in linear]
    rows = torch.cat([states(pieces)[1:-1] for pieces in inputs])
    for hook in hooks:
        hook.remove()
    # The floor keeps a sample of a few words from blowing a number up.
    states.mean, states.deviation = rows.mean(0), rows.std(0, correction=0).clamp(min=0.1)
    return peaks


def _exported(states: _States, pieces: torch.Tensor) -> bytes:
    file: Any = io.BytesIO()
    torch.onnx.export(
        states,
        (pieces,),
        file,
        dynamo=False,
        do_constant_folding=False,  # so that every weight stays as its file has it
        opset_version=OPSET,
        input_names=["pieces"],
        output_names=["states"],
        dynamic_axes={"pieces": {1: "length"}},
    )
    return bytes(file.getvalue())

"""Record what a pretrained transformer computes, as an ONNX graph. Only this needs torch."""

import io
import os
import warnings
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy
import torch
import transformers
from msgspec import UNSET

from pcfg_tool.encoders import sources
from pcfg_tool.encoders.blueprint import TOKENIZER, Adapter, Blueprint
from pcfg_tool.encoders.encoder import Encoder
from pcfg_tool.encoders.extra import first_line
from pcfg_tool.encoders.packing import Array, change
from pcfg_tool.encoders.pieces import Cutter
from pcfg_tool.encoders.quantising import OPSET, quantised
from pcfg_tool.errors import InputError

MOST_PIECES = 256  # in a window: attention over more costs much, and tells little of syntax
LEAST_PIECES = 8
MOST_ERROR = 0.7  # of an 8-bit copy, in standard deviations; rounding gives about 0.15
_SAFELY: dict[str, Any] = {"trust_remote_code": False, "local_files_only": True}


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


def traced(
    name: str, sample: Sequence[Sequence[str]], say: sources.Say, adapters: bytes | None = None
) -> Blueprint:
    """The blueprint of an encoder, whose scales are set by some sentences.

    `adapters` is a safetensors file with NAME.up and NAME.down for each tuned matrix NAME.weight.
    """
    name = os.path.abspath(name) if sources.is_folder(name) else name
    folder, revision, weights = sources.found(name, say)
    torch.set_num_threads(1)  # so that its sums do not depend on the cores
    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    has_tokenizer = (folder / TOKENIZER).exists()
    tuned = _read_adapters(adapters) if adapters else {}
    with _blamed(name, "this is damaged, or no encoder like BERT that transformers knows"):
        tokenizer = (
            (folder / TOKENIZER).read_text("utf-8") if has_tokenizer else _made(name, folder)
        )
        states, window = _loaded(folder)
        cutter = Cutter(tokenizer, window)
        windows = [w.pieces for words in sample for w in cutter.cut(words).windows] or [[0, 1, 2]]
        longest = max(windows, key=len)
        other = longest[:1] + longest[2:] if len(longest) > 3 else longest + longest[-1:]
        with _adapted(states, tuned):
            peaks = _calibrated(states, [torch.tensor([pieces]) for pieces in windows])
            exact = states(torch.tensor([other])).numpy()
        graph, tensors = quantised(
            _exported(states, torch.tensor([longest])), weights, peaks, tuned
        )
    files = [folder / TOKENIZER] * has_tokenizer + weights
    blueprint = Blueprint(
        name=name,
        revision=revision,
        files={path.name: sources.described(path) for path in files},
        window=window,
        width=len(states.mean),
        graph=zlib.compress(graph),
        tensors=tensors,
        tokenizer=UNSET if has_tokenizer else zlib.compress(tokenizer.encode()),
    )
    # A trace can hold what is true of one length alone, so another is tried.
    with _blamed(name, "ONNX Runtime cannot run this kind of encoder"):
        error = np.sqrt(np.mean((Encoder(blueprint, None, say).states(other) - exact) ** 2))
        if not error < MOST_ERROR:
            raise ValueError(f"its 8-bit copy is off by {error:.1f} standard deviations")
    return blueprint


@contextmanager
def _blamed(name: str, cause: str) -> Iterator[None]:
    """The libraries raise every kind of error, for a file or a model at fault."""
    try:
        with warnings.catch_warnings(action="ignore"), torch.no_grad():
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{cause}: {first_line(error)}", name) from error


def _made(name: str, folder: Path) -> str:
    """The tokenizer.json that an encoder's vocabulary stands for."""
    try:
        tokenizer = transformers.AutoTokenizer.from_pretrained(folder, **_SAFELY).backend_tokenizer
        if len(tokenizer.get_vocab()) <= len(tokenizer.get_added_tokens_decoder()) + 1:
            raise ValueError("it has no words")
    except Exception as error:
        cause = f"the encoder has no {TOKENIZER}, and none can be made from its vocabulary"
        if any(folder.glob("*.model")) and not find_spec("sentencepiece"):
            raise InputError(f"{cause} until you `pip install sentencepiece`", name) from error
        raise InputError(f"{cause}: {first_line(error)}", name) from error
    return str(tokenizer.to_str())


def _read_adapters(file: bytes) -> dict[str, Adapter]:
    """Each adapter, by its matrix's name in `_States`."""
    arrays = {key: own.astype("<f2").tobytes() for key, own in safetensors.numpy.load(file).items()}
    names = sorted(key.removesuffix(".up") for key in arrays if key.endswith(".up"))
    return {
        f"transformer.{name}.weight": Adapter(arrays[f"{name}.up"], arrays[f"{name}.down"])
        for name in names
    }


@contextmanager
def _adapted(states: _States, adapters: dict[str, Adapter]) -> Iterator[None]:
    """Add the adapters for a while: the graph must be traced with the weights of the file."""
    matrices = {name: states.get_parameter(name) for name in adapters}
    pretrained = {name: matrix.data for name, matrix in matrices.items()}
    for name, matrix in matrices.items():
        matrix.data = matrix.data + torch.from_numpy(change(adapters[name], matrix.shape))
    yield
    for name, matrix in matrices.items():
        matrix.data = pretrained[name]


def _loaded(folder: Path) -> tuple[_States, int]:
    """The layers that are needed, and their window."""
    config = transformers.AutoConfig.from_pretrained(folder, **_SAFELY)
    layers = layers_read(config.num_hidden_layers)
    config.num_hidden_layers = layers[-1]
    transformer = transformers.AutoModel.from_pretrained(
        folder, config=config, use_safetensors=True, attn_implementation="eager", **_SAFELY
    )
    # RoBERTa and its kin never use their first two positions. XLNet has -1 for no limit.
    positions = getattr(config, "max_position_embeddings", None) or -1
    window = min(positions - 2, MOST_PIECES) if positions > 0 else MOST_PIECES
    if window < LEAST_PIECES:
        raise ValueError(f"it reads only {positions} pieces at once")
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

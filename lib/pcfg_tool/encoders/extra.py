"""The optional libraries: what to install when they are missing, and what their errors say."""

import os
from importlib.util import find_spec

from pcfg_tool.errors import InputError

TO_PARSE = ("onnxruntime", "tokenizers", "huggingface_hub")
TO_TRAIN = (*TO_PARSE, "torch", "transformers", "onnx")


def require(libraries: tuple[str, ...]) -> None:
    """InputError unless all of them are installed."""
    if missing := [name for name in libraries if not find_spec(name)]:
        extra = "large" if libraries == TO_PARSE else "encoder"
        raise InputError(
            f"a pretrained encoder needs {', '.join(missing)}; in pcfg_tool's source folder, run "
            f"`pip install '.[{extra}]'`, or `make {extra}` if `make` built this copy"
        )
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    os.environ.setdefault("TOKENIZERS_PARALLELISM", "false")


def first_line(error: Exception) -> str:
    """The gist of a library's error."""
    return next(iter(str(error).strip().splitlines()), type(error).__name__)

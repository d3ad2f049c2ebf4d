"""Say what to install when the optional libraries are missing."""

import os
from importlib.util import find_spec

from pcfg_tool.errors import InputError

TO_PARSE = ("onnxruntime", "tokenizers", "huggingface_hub")
TO_TRAIN = (*TO_PARSE, "torch", "transformers", "onnx")


def require(libraries: tuple[str, ...]) -> None:
    """InputError unless all of them are installed."""
    if missing := [name for name in libraries if not find_spec(name)]:
        raise InputError(
            f"a pretrained encoder needs {', '.join(missing)}; run "
            "`pip install 'pcfg_tool[encoder]'`, or `make encoder` in a checkout"
        )
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    os.environ.setdefault("TOKENIZERS_PARALLELISM", "false")

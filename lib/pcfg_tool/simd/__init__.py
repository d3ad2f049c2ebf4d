"""Choose, at run time, the build of a vectorised kernel that suits this processor."""

import importlib
import os
from types import ModuleType

from pcfg_tool.errors import InputError
from pcfg_tool.simd.cpu_kernel import supported

__all__ = ["chosen", "load", "supported"]


def chosen() -> str:
    """The widest vector set that runs here, unless PCFG_TOOL_SIMD names another."""
    name = os.environ.get("PCFG_TOOL_SIMD") or supported()[0]
    if name not in supported():
        raise InputError(f"this processor runs {', '.join(supported())}", f"PCFG_TOOL_SIMD={name}")
    return name


def load(kernel: str, vector_set: str | None = None) -> ModuleType:
    """Import a kernel whose source is marked `# vectorised`."""
    vector_set = vector_set or chosen()
    try:
        return importlib.import_module(f"{kernel}_{vector_set}")
    except ModuleNotFoundError as error:
        if error.name != f"{kernel}_{vector_set}":
            raise
    from pcfg_tool.simd.building import build_in_checkout

    build_in_checkout(kernel, vector_set)
    return importlib.import_module(f"{kernel}_{vector_set}")

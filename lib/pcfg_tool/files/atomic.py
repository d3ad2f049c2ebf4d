"""Files that appear whole or not at all."""

import os
from collections.abc import Mapping
from contextlib import suppress

from pcfg_tool.errors import InputError


def write_files(contents: Mapping[str, bytes]) -> None:
    """Write each file beside its place, and rename them only once all are on the disk."""
    drafts: dict[str, str] = {}
    path = ""
    try:
        for path, content in contents.items():
            if os.path.isdir(path):
                raise InputError("cannot write it: this is a folder", path)
            if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must stay
                with open(path, "wb") as stream:
                    stream.write(content)
                continue
            folder, name = os.path.split(os.path.realpath(path))
            drafts[path] = os.path.join(folder, f".{name}.{os.getpid()}.part")
            with open(drafts[path], "wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(draft.fileno())
        for path, finished in drafts.items():
            os.replace(finished, os.path.realpath(path))
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", path) from error
    finally:
        for leftover in drafts.values():
            with suppress(OSError):
                os.unlink(leftover)

"""Keep each encoder's 8-bit copy on disk, so that later runs start at once and need no network."""

import fcntl
import hashlib
import os
import shutil
import zlib
from pathlib import Path

import msgspec

from pcfg_tool.encoders import sources
from pcfg_tool.encoders.blueprint import GRAPH, PACKED, TOKENIZER, WEIGHTS, Blueprint
from pcfg_tool.encoders.packing import packed, padding, read_tensor
from pcfg_tool.errors import InputError

_SEAL = "checksum"  # of the other files, and written after them


def cache_root() -> Path:
    """PCFG_TOOL_CACHE, or pcfg_tool's folder among the user's caches."""
    caches = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return Path(os.environ.get("PCFG_TOOL_CACHE") or Path(caches, "pcfg_tool"))


def cached(blueprint: Blueprint, source: str | None, say: sources.Say) -> Path:
    """The folder with an encoder ready to run. Of several processes, just one makes it."""
    content = msgspec.msgpack.encode((blueprint.files, blueprint.graph, blueprint.tensors))
    content += blueprint.tokenizer or b""
    folder = cache_root() / "encoders" / hashlib.sha256(content).hexdigest()[:20]
    if _is_whole(folder):
        return folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with open(folder / "lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not _is_whole(folder):
                if (folder / _SEAL).exists():
                    say(f"the copy of {blueprint.name} in {folder} is damaged; making it again")
                _fill(folder, blueprint, sources.verified(blueprint, source, say))
    except OSError as error:
        cause = f"cannot keep the encoder here: {error.strerror}; PCFG_TOOL_CACHE names a folder"
        raise InputError(cause, str(folder)) from error
    return folder


def _fill(folder: Path, blueprint: Blueprint, files: dict[str, Path]) -> None:
    for name in (_SEAL, PACKED):  # unlinked, as a running parser may have the weights mapped
        (folder / name).unlink(missing_ok=True)
    if blueprint.tokenizer:
        (folder / TOKENIZER).write_bytes(zlib.decompress(blueprint.tokenizer))
    else:
        shutil.copyfile(files[TOKENIZER], folder / TOKENIZER)
    (folder / GRAPH).write_bytes(zlib.decompress(blueprint.graph))
    with open(folder / PACKED, "wb") as file:
        for tensor in blueprint.tensors:
            for array in packed(read_tensor(files[tensor.shard or WEIGHTS], tensor), tensor):
                file.write(array.data)
                file.write(bytes(padding(array)))
    draft = folder / f"{_SEAL}.part"
    draft.write_bytes(_checksum(folder))
    draft.replace(folder / _SEAL)


def _is_whole(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _checksum(folder)
    except OSError:
        return False


def _checksum(folder: Path) -> bytes:
    checksum = 0
    for name in (TOKENIZER, GRAPH, PACKED):
        with open(folder / name, "rb") as file:
            while block := file.read(1 << 18):
                checksum = zlib.crc32(block, checksum)
    return b"%08x\n" % checksum

"""Find an encoder's files in a folder or on the Hugging Face hub. Only data is fetched."""

import hashlib
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from pcfg_tool.encoders.blueprint import Blueprint, File
from pcfg_tool.errors import InputError, option

Say = Callable[[str], None]


def described(path: Path) -> File:
    """A file's size and checksum."""
    with path.open("rb") as file:
        return File(path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest())


def is_folder(name: str) -> bool:
    """Whether a name is a folder's, be that there or not, and not a model's on the hub."""
    return os.path.isdir(name) or name.startswith(("/", ".", "~")) or name.count("/") > 1


def located(name: str, revision: str | None, files: Iterable[str], say: Say) -> dict[str, Path]:
    """Where some of an encoder's files are, after a download if need be."""
    if not is_folder(name):
        return _from_hub(name, revision, list(files), say)
    if not os.path.isdir(name):
        raise InputError(f"the encoder's folder is missing; {option('encoder')} names one", name)
    paths = {file: Path(name, file) for file in files}
    if missing := [file for file, path in paths.items() if not path.is_file()]:
        advice = "`save_pretrained` of the model and of its tokenizer writes what is needed"
        raise InputError(f"the encoder has no {' and no '.join(missing)}; {advice}", name)
    return paths


def verified(blueprint: Blueprint, folder: str | None, say: Say) -> dict[str, Path]:
    """The very files that a model was trained with, from their own place or from a folder."""
    name = os.path.abspath(folder) if folder else blueprint.name
    paths = located(name, blueprint.revision, blueprint.files, say)
    for file, wanted in blueprint.files.items():
        if (found := described(paths[file])) != wanted:
            fault = "has changed since the model was trained"
            if found.size < wanted.size:
                fault = f"is cut short or changed: it has {found.size:,} of {wanted.size:,} bytes"
            advice = "put the original back" if is_folder(name) else "delete it to fetch it again"
            place = os.path.realpath(paths[file])
            raise InputError(f"the encoder's {file} {fault}; {advice}", place)
    return paths


def _from_hub(name: str, revision: str | None, files: list[str], say: Say) -> dict[str, Path]:
    import huggingface_hub as hub

    try:
        held = {file: hub.try_to_load_from_cache(name, file, revision=revision) for file in files}
        paths = {file: Path(path) for file, path in held.items() if isinstance(path, str)}
        wanted = [file for file in files if file not in paths]
        if wanted:
            urls = [hub.hf_hub_url(name, file, revision=revision) for file in wanted]
            size = sum(hub.get_hf_file_metadata(url).size or 0 for url in urls)
            where = hub.constants.HF_HUB_CACHE
            say(f"downloading {name} ({size / 1e6:,.0f} MB) from the Hugging Face hub to {where}")
        for file in wanted:
            paths[file] = Path(str(hub.hf_hub_download(name, file, revision=revision)))
    except Exception as error:  # the hub's client passes on those of its HTTP library too
        reason = next(iter(str(error).strip().splitlines()), type(error).__name__)
        raise InputError(
            f"this encoder is no folder here, and its {', '.join(files)} cannot be fetched from "
            f"the hub ({reason}); check the name and the network, or give a folder that has those "
            f"files with {option('encoder')}",
            name,
        ) from error
    return paths

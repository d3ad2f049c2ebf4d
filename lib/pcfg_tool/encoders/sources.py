"""Find an encoder's files in a folder or on the Hugging Face hub. Only data is fetched."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pcfg_tool.encoders import hub
from pcfg_tool.encoders.blueprint import CONFIG, TOKENIZER, WEIGHTS, Blueprint, File
from pcfg_tool.errors import InputError, option

SHARDS = "model.safetensors.index.json"
# From any of these, transformers can make a tokenizer.json. The others may go with them.
_VOCABULARIES = ("vocab.txt", "vocab.json", "spiece.model", "spm.model", "sentencepiece.bpe.model")
_BESIDE_A_VOCABULARY = ("merges.txt", "tokenizer_config.json", "special_tokens_map.json")
_SAVING = "`save_pretrained` of the model and of its tokenizer writes what is needed"

Say = Callable[[str], None]


def described(path: Path) -> File:
    """A file's size and checksum."""
    with path.open("rb") as file:
        return File(path.stat().st_size, hashlib.file_digest(file, "sha256").hexdigest())


def is_folder(name: str) -> bool:
    """Whether a name is a folder's, be that there or not, and not a model's on the hub."""
    return os.path.isdir(name) or name.startswith(("/", ".", "~")) or name.count("/") > 1


class Found(NamedTuple):
    """A folder with all that training needs of an encoder."""

    folder: Path
    revision: str | None  # its commit on the hub
    weights: list[Path]


def found(name: str, say: Say) -> Found:
    """An encoder's files, all of one commit, after a download if need be."""
    if is_folder(name):
        _in_folder(name, [CONFIG])
        return Found(Path(name), None, _checked(name, Path(name)))
    if (folder := hub.cached_snapshot(name)) and (folder / TOKENIZER).exists():
        with suppress(InputError):
            return Found(folder, folder.name, _checked(name, folder))
    folder = hub.newest_snapshot(name)

    def has(file: str) -> bool:
        return (folder / file).exists() or hub.has(name, folder.name, file)

    def read(file: str) -> bytes:
        return hub.fetched(name, folder.name, [file], lambda _: None)[file].read_bytes()

    hub.fetched(name, folder.name, _tokenizer_files(name, has) + _shards(name, has, read), say)
    return Found(folder, folder.name, _checked(name, folder))


def _checked(name: str, folder: Path) -> list[Path]:
    """The files of weights in a folder; InputError if they or the tokenizer are missing."""

    def has(file: str) -> bool:
        return (folder / file).is_file()

    _tokenizer_files(name, has)
    shards = _shards(name, has, lambda file: (folder / file).read_bytes())
    return list(_in_folder(str(folder), shards).values())


def _tokenizer_files(name: str, has: Callable[[str], bool]) -> list[str]:
    if has(TOKENIZER):
        return [TOKENIZER]
    if vocabularies := list(filter(has, _VOCABULARIES)):
        return [*vocabularies, *filter(has, _BESIDE_A_VOCABULARY)]
    cause = f"the encoder has no {TOKENIZER}, no vocab.txt and no SentencePiece model; {_SAVING}"
    raise InputError(cause, name)


def _shards(name: str, has: Callable[[str], bool], read: Callable[[str], bytes]) -> list[str]:
    if has(WEIGHTS):
        return [WEIGHTS]
    if not has(SHARDS):
        cause = f"the encoder has no {WEIGHTS} (a pickle like pytorch_model.bin is never opened)"
        raise InputError(f"{cause}; {_SAVING}", name)
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        shards = sorted(set(json.loads(read(SHARDS))["weight_map"].values()))
        if shards and all(file.endswith(".safetensors") and "/" not in file for file in shards):
            return shards
    raise InputError(f"the encoder's {SHARDS} is no list of safetensors files beside it", name)


def _in_folder(name: str, files: Iterable[str]) -> dict[str, Path]:
    if not os.path.isdir(name):
        raise InputError(f"the encoder's folder is missing; {option('encoder')} names one", name)
    paths = {file: Path(name, file) for file in files}
    if missing := [file for file, path in paths.items() if not path.is_file()]:
        raise InputError(f"the encoder has no {' and no '.join(missing)}; {_SAVING}", name)
    return paths


def verified(blueprint: Blueprint, folder: str | None, say: Say) -> dict[str, Path]:
    """The very files that a model was trained with, from their own place or from a folder."""
    name = os.path.abspath(folder) if folder else blueprint.name
    if is_folder(name):
        paths = _in_folder(name, blueprint.files)
    else:
        paths = hub.fetched(name, blueprint.revision, list(blueprint.files), say)
    for file, wanted in blueprint.files.items():
        if (own := described(paths[file])) != wanted:
            fault = "has changed since the model was trained"
            if own.size < wanted.size:
                fault = f"is cut short or changed: it has {own.size:,} of {wanted.size:,} bytes"
            advice = "put the original back" if is_folder(name) else "delete it to fetch it again"
            place = os.path.realpath(paths[file])
            raise InputError(f"the encoder's {file} {fault}; {advice}", place)
    return paths

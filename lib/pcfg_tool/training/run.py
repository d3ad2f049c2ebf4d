"""From trees and options to a model of any kind."""

import importlib
import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from msgspec.msgpack import encode

from pcfg_tool.errors import InputError, OptionError, option
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.decoding import STORED_MAGIC
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.kinds import DEFAULT_KIND, KINDS, STORED_KINDS
from pcfg_tool.training.gold import cleaned
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree

_ALWAYS_HONOURED = ("kind", "seed", "jobs", "checkpoint")
_RANGES = {"rounds": (0, 12), "grammars": (1, 64), "seed": (0, (1 << 31) - 1), "jobs": (1, 1024)}


def train(
    trees: Iterable[Tree], options: TrainOptions, monitor: Monitor, path: str | None = None
) -> bytes:
    """The bytes of a model's file. They are written to `path` before the checkpoint is removed."""
    _check_options(options)
    if path:
        _check_place(path, "model", STORED_KINDS)
    if options.checkpoint:
        _check_place(options.checkpoint, "checkpoint", ["checkpoint"])
    if options.dev is not None:
        options = options._replace(dev=list(cleaned(_parsed(options.dev))))
        if not options.dev:
            raise InputError("there are no trees to score", option("dev"))
    kind = importlib.import_module(KINDS[options.kind].module("training", "run"))
    content: bytes = kind.train(_parsed(trees), options, monitor)
    if path:
        write_files({path: content})
    if options.checkpoint:
        with suppress(FileNotFoundError):
            os.unlink(options.checkpoint)
    return content


def model_to_adapt(files: GrammarFiles) -> bytes:
    """The bytes for the option `from_model`, once they are known to be of a kind that adapts."""
    stored = files.stored
    kind = stored and STORED_KINDS.get(stored.kind)
    if not (stored and kind and "from_model" in kind.train_options.split()):
        found = kind.title if kind else "no model"
        raise InputError(f"this is {found}; only {KINDS[DEFAULT_KIND].title} adapts", files.name)
    importlib.import_module(kind.module("parsers", "kind")).facts(stored)  # which finds damage
    return bytes(stored.content)


def _parsed(trees: Iterable[Tree]) -> Iterator[Tree]:
    return (tree for tree in trees if not tree.is_noparse)


def _check_options(options: TrainOptions) -> None:
    if not (kind := KINDS.get(options.kind)):
        raise OptionError(f"{option('kind')} takes {', '.join(KINDS)}, not {options.kind!r}")
    honoured = (*kind.train_options.split(), *_ALWAYS_HONOURED)
    for name, value in options._asdict().items():
        if value == TrainOptions._field_defaults[name]:
            continue
        if name not in honoured:
            raise OptionError(f"{option(name)} does not go with {option('kind', kind.name)}")
        if options.from_model and name in ("best", "rounds", "grammars", "encoder"):
            cause = "a model that is adapted keeps its sizes and its encoder"
            raise OptionError(f"{option(name)} does not go with {option('from_model')}: {cause}")
        if name in _RANGES:
            least, most = _RANGES[name]
            if not isinstance(value, int) or value < least:
                raise OptionError(f"{option(name)} takes a whole number from {least}")
            if value > most:
                raise OptionError(f"{option(name)} may be at most {most}")


def _check_place(path: str, noun: str, kinds: Collection[str]) -> None:
    """Refuse, before any work, a path that cannot be written or that holds something else."""
    if not os.path.exists(path):
        pass
    elif not os.path.isfile(path):
        raise InputError("cannot write it: this is not a plain file", path)
    elif os.path.getsize(path) and not any(_starts_as(path, kind) for kind in kinds):
        advice = "name a new file, and give the trees on stdin"
        raise InputError(f"this is not a {noun}, so it will not be overwritten; {advice}", path)
    folder = os.path.dirname(os.path.realpath(path))
    if not os.path.isdir(folder) or path.endswith("/"):
        raise InputError("cannot write it: there is no such folder", path)
    if not os.access(folder, os.W_OK | os.X_OK):
        raise InputError("cannot write it: its folder is read-only", path)


def _starts_as(path: str, kind: str) -> bool:
    """Judge by the head alone, so that a damaged model can be made again."""
    head = STORED_MAGIC + encode(kind)
    with open(path, "rb") as file:
        return file.read(len(head)) == head

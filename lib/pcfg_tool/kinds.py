"""The kinds of model that `train` makes. docs/architecture.md tells how to add one.

A kind NAME has two modules, each imported only when it is needed:

- `training/NAME/run.py` has `train(trees, options, monitor)`, which gives the file's bytes.
- `parsers/NAME/kind.py` has `build(stored, options)`, a parser, and `facts(stored)`, for `info`.
"""

from typing import NamedTuple


class Kind(NamedTuple):
    """A kind, and the options that it honours beside those that all do. Any other is refused."""

    name: str
    stored_as: str  # in the envelope of its files
    train_options: str  # fields of TrainOptions, between spaces
    parse_options: str  # fields of ParseOptions
    is_linear: bool = False  # in the time that it takes to parse, so that no sentence is too long
    folder: str = ""  # of its two modules, if that is not its name

    def module(self, package: str, name: str) -> str:
        """The full name of one of its two modules."""
        return f"pcfg_tool.{package}.{self.folder or self.name}.{name}"

    @property
    def title(self) -> str:
        """Its name in a message."""
        return f"a model of the {self.name} kind"


_TABLE = [
    Kind(
        "latent",
        "model",
        "best rounds grammars dev encoder from_model",
        "unknown tagged bracketed functions fast kbest encoder",
        folder="span",
    ),
    Kind(
        "transition", "transition model", "dev", "unknown tagged fast kbest rank_beam trace", True
    ),
    Kind("lexicalised", "lexicalised model", "heads dev", "unknown tagged bracketed kbest"),
    Kind("reranker", "reranker", "base best rounds grammars heads dev", "unknown tagged kbest"),
]
KINDS = {kind.name: kind for kind in _TABLE}
STORED_KINDS = {kind.stored_as: kind for kind in _TABLE}
DEFAULT_KIND = "latent"
BASES = ("lexicalised", "latent", "pcfg")  # of a reranker; the first is the default

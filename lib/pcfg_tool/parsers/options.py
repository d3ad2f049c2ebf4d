"""All that can be asked of a parser, as one record."""

import sys
import warnings
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from pcfg_tool.errors import OptionError, option
from pcfg_tool.files.source import Source
from pcfg_tool.parsers.base import MAX_LENGTH, MAX_MEMORY
from pcfg_tool.parsers.steps import MAX_STEPS

PARADIGMS = ("cyk", "deductive", "earley", "top-down", "shift-reduce")
DECODERS = ("viterbi", "max-recall")
_ALWAYS_HONOURED = (
    "max_length",
    "max_memory",
    "max_steps",
    "stats",
    "trace_columns",
    "warn",
    "say",
)


def paradigm_named(name: str) -> str:
    """The name in PARADIGMS for one that a lecture may use: CKY and CYK are one algorithm."""
    return "cyk" if name.lower() == "cky" else name.lower() if name.lower() in PARADIGMS else name


def _to_stderr(message: str) -> None:
    print(message, file=sys.stderr)


class ParseOptions(NamedTuple):
    """The options of the command `parse` and of the function `load`. A false one is not set."""

    # The grammar and the words
    start: str | None = None
    unknown: Literal["unk", "smooth"] | None = None
    tagged: bool = False
    bracketed: bool = False
    ignore_case: bool = False
    encoder: str | None = None  # a folder with the files of a model's encoder
    # The search
    paradigm: str | None = None
    astar: Source | None = None
    threshold_beam: float = 0.0
    rank_beam: int = 0
    fast: bool = False
    decode: str | None = None
    max_length: int = MAX_LENGTH
    max_memory: int = MAX_MEMORY
    max_steps: int = MAX_STEPS
    # What the parser will be asked for, if not the best tree
    functions: bool = False  # labels with their function tags
    kbest: int | None = None
    all: bool = False
    count: bool = False  # type: ignore[assignment]  # it hides the method of tuples
    probability: bool = False
    # What it tells of its work
    stats: bool = False
    trace: Callable[[str], None] | None = None
    trace_columns: int | None = None  # the width that its lines should fit
    trace_to: Callable[[Any], None] | None = None  # takes each sentence's whole Trace
    textbook: bool = False  # the steps as they are taught, with no shortcut
    warn: Callable[[str], None] = warnings.warn
    say: Callable[[str], None] = _to_stderr  # of a download

    @property
    def search(self) -> str:
        """The paradigm, whether it was named or not."""
        return self.paradigm or ("deductive" if self.astar else "cyk")

    @property
    def is_traced(self) -> bool:
        """Whether anybody wants the parser's steps."""
        return bool(self.trace or self.trace_to)

    def refuse(self, other: str, *names: str) -> None:
        """OptionError if one of the named options is set, as it does not go with `other`."""
        for name in names:
            if value := getattr(self, name):
                spelled = option(name, value if name == "unknown" else None)
                raise OptionError(f"{spelled} does not go with {other}")

    def refuse_all_but(self, other: str, honoured: str) -> None:
        """OptionError if an option is set whose name is not in `honoured`, between spaces."""
        allowed = (*honoured.split(), *_ALWAYS_HONOURED)
        self.refuse(other, *(name for name in self._fields if name not in allowed))

"""What every kind's training is given: the options, and a monitor to report to."""

import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.kinds import DEFAULT_KIND
from pcfg_tool.trees import Tree

Tick = Callable[[], None]


class TrainOptions(NamedTuple):
    """The options of the command `train` and of the function. None leaves it to the kind."""

    kind: str = DEFAULT_KIND
    best: bool = False
    rounds: int | None = None
    grammars: int | None = None
    encoder: str | None = None  # its name on the Hugging Face hub, or its folder
    from_model: bytes | None = None  # the file of a model to adapt, in place of a new one
    seed: int = 0
    dev: Sequence[Tree] | None = None  # a kind gets them cleaned
    base: str | None = None  # the parser whose lists a reranker learns from
    heads: HeadRules | None = None
    jobs: int = 1
    checkpoint: str | None = None  # a file for the state of a run, from which it can go on


class Monitor:
    """Hears how training goes. This one passes warnings on; the command's shows everything."""

    def warn(self, message: str) -> None:
        """Something is amiss, but the work goes on."""
        warnings.warn(message, stacklevel=2)

    def say(self, message: str) -> None:
        """A result that was asked for, or that must not be missed."""

    def remark(self, message: str) -> None:
        """News for someone who is watching."""

    def progress(self, steps: int) -> AbstractContextManager[Tick]:
        """Some work of so many steps. Any thread may tick one off."""
        return nullcontext(lambda: None)

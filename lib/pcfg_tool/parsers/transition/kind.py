"""The transition kind of model, as `parse`, `load` and `info` meet it."""

from pcfg_tool.errors import option
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.transition.model import read_model
from pcfg_tool.parsers.transition.parser import BEAM_WIDTH, TransitionParser


def build(stored: Stored, options: ParseOptions) -> TransitionParser:
    """A parser for the model in a file."""
    if options.fast:
        greedy = f"{option('fast', True)}, as a greedy search keeps only one tree"
        options.refuse(greedy, "rank_beam", *["kbest"] * (options.kbest != 1))
    width = options.rank_beam or BEAM_WIDTH
    return TransitionParser(
        read_model(stored), options.fast, width, options.max_memory, options.trace
    )


def facts(stored: Stored) -> dict[str, str | int]:
    """Where it comes from, its size and its labels."""
    model = read_model(stored)
    return {
        "training trees": model.origin.trees,
        "training tokens": model.origin.tokens,
        "words": model.origin.vocabulary,
        "seed": model.origin.seed,
        "actions": len(model.actions),
        "weights for the beam": model.careful.size,
        "weights when greedy": model.quick.size,
        "phrases": " ".join(sorted({label for action in model.actions for label in action.labels})),
        "tags": " ".join(model.tags),
    }

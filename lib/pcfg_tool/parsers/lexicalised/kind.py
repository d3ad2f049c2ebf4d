"""The lexicalised kind of model, as `parse`, `load` and `info` meet it."""

from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.lexicalised.model import ROW_SIZE, read_model, unpacked
from pcfg_tool.parsers.lexicalised.parser import LexicalisedParser
from pcfg_tool.parsers.options import ParseOptions


def build(stored: Stored, options: ParseOptions) -> LexicalisedParser:
    """A parser for the model in a file."""
    model = read_model(stored)
    try:
        return LexicalisedParser(model, max_memory=options.max_memory)
    except ValueError as error:
        raise stored.damaged() from error


def facts(stored: Stored) -> dict[str, str | int]:
    """Where it comes from, its size and its labels."""
    model = read_model(stored)
    try:
        size = sum(len(unpacked(rows)) for rows in (model.heads, model.stops, model.modifiers))
    except ValueError as error:
        raise stored.damaged() from error
    return {
        "training trees": model.trees,
        "training tokens": sum(sum(tags.values()) for tags in model.words.counts.values()),
        "words": len(model.words.counts),
        "head rules": model.head_rules,
        "distinct events": size // ROW_SIZE,
        "first-pass rules": len(model.sides),
        "phrases": " ".join(sorted({*model.labels[: model.first_tag]} - {""})),
        "tags": " ".join(model.labels[model.first_tag :]),
    }

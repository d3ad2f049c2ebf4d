"""The reranker, as `parse`, `rerank`, `load` and `info` meet it."""

from pcfg_tool.errors import InputError
from pcfg_tool.files.stored import Stored
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.reranker.model import KIND, read_model
from pcfg_tool.parsers.reranker.parser import BaseParser, RerankingParser
from pcfg_tool.parsers.reranker.reranker import Reranker


def reranker(files: GrammarFiles) -> Reranker:
    """The reranker in a file, without its base."""
    if not (stored := files.stored) or stored.kind != KIND:
        advice = "`pcfg_tool train --kind reranker` makes one, and the lists come on stdin"
        raise InputError(f"this is not a reranker; {advice}", files.name)
    model = read_model(stored)
    try:
        return Reranker(model)
    except InputError as error:
        raise stored.damaged() from error


def build(stored: Stored, options: ParseOptions) -> RerankingParser:
    """The reranker in a file, on top of its own base."""
    model = read_model(stored)
    if model.base.kind == "pcfg":
        options.refuse("a reranker of a plain grammar", "tagged")
    try:
        return RerankingParser(BaseParser(model.base, options.max_memory), Reranker(model))
    except InputError as error:
        raise stored.damaged() from error


def facts(stored: Stored) -> dict[str, str | int]:
    """Where it comes from, and its size."""
    model = read_model(stored)
    return {
        "base": model.base.kind,
        "training trees": model.trees,
        "seed": model.seed,
        "folds": model.folds,
        "held-out F1 of the base": f"{model.base_f1:.2f}",
        "held-out oracle F1": f"{model.oracle_f1:.2f}",
        "features": len(model.weights) // 4,
        "weight of the base": f"{model.trust:.3f}",
    }

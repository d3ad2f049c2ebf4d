"""The latent kind of model, as `parse`, `load` and `info` meet it."""

from pcfg_tool.files.stored import Stored
from pcfg_tool.grammar.latent.model import Network, read_model
from pcfg_tool.parsers.latent.parser import LatentParser
from pcfg_tool.parsers.options import ParseOptions


def build(stored: Stored, options: ParseOptions) -> LatentParser:
    """A parser for the model in a file."""
    return LatentParser.of_stored(stored, options.max_memory)


def facts(stored: Stored) -> dict[str, str | int]:
    """Where it comes from, its size and its labels."""
    model = read_model(stored)
    origin = model.origin
    inside_chains = {label for chain in model.chains.values() for label in chain}
    rows: dict[str, str | int] = {
        "training trees": origin.trees,
        "training tokens": origin.tokens,
        "words": origin.vocabulary,
        "rounds": origin.rounds,
        "seed": origin.seed,
        "grammars": len(model.grammars),
        "symbols": len(model.labels),
        "substates": " ".join(str(sum(grammar.sizes)) for grammar in model.grammars),
        "rules": len(model.weights) // 4,
        "networks": len(model.networks),
        "network weights": sum(map(_weight_count, model.networks)),
        "phrases": " ".join(sorted({*model.labels[: model.first_tag], *inside_chains} - {""})),
        "tags": " ".join(model.labels[model.first_tag :]),
    }
    return rows if origin.dev_f1 is None else rows | {"dev F1": f"{origin.dev_f1:.2f}"}


def _weight_count(network: Network) -> int:
    matrices = [network.embeddings, network.tags, network.gaps, network.widths, network.labels]
    matrices += [matrix for layer in network.layers for matrix in (layer.entering, layer.recurrent)]
    return sum(len(matrix.data) // 2 for matrix in matrices)

"""The span model, whose kind is called `latent`, as `parse`, `load` and `info` meet it."""

from pcfg_tool.errors import OptionError, option
from pcfg_tool.files.stored import Stored
from pcfg_tool.neural.network import whole_vectors
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.span.evidence import Encode
from pcfg_tool.parsers.span.model import Model, read_model
from pcfg_tool.parsers.span.parser import SpanParser


def build(stored: Stored, options: ParseOptions) -> SpanParser:
    """A parser for the model in a file."""
    model = read_model(stored)
    if options.functions and "functions" not in model.classes:
        cause = "this model has no function tags, as its trees had none or it is of an older format"
        raise OptionError(f"{cause}; for {option('functions')}, train one on trees that have them")
    try:
        encode = _encode(model, options)
        return SpanParser(model, options.max_memory, options.fast, encode, options.functions)
    except ValueError as error:
        if type(error) is not ValueError:
            raise
        raise stored.damaged() from error


def _encode(model: Model, options: ParseOptions) -> Encode | None:
    if not model.encoder:
        if options.encoder:
            raise OptionError(f"{option('encoder')} is for a model that was trained with one")
        return None
    from pcfg_tool.encoders.encoder import Encoder

    encoder = Encoder(model.encoder, options.encoder, options.say)
    return encoder.between_edges(whole_vectors(encoder.width))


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
        "network weights": sum(network.size for network in model.networks),
        "phrases": " ".join(sorted({*model.labels[: model.first_tag], *inside_chains} - {""})),
        "tags": " ".join(model.labels[model.first_tag :]),
    }
    if functions := {tag for tags in model.classes.get("functions", ()) for tag in tags.split("-")}:
        rows["function tags"] = " ".join(sorted(functions - {""}))
    if model.encoder:
        rows["encoder"] = model.encoder.name
    return rows if origin.dev_f1 is None else rows | {"dev F1": f"{origin.dev_f1:.2f}"}

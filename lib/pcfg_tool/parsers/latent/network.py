"""Run a model's networks over a sentence, for the scores of its tags and its spans."""

from array import array
from typing import TYPE_CHECKING, Any

from pcfg_tool import simd
from pcfg_tool.grammar.latent.model import Layer, Matrix, Model, Network

if TYPE_CHECKING:
    from pcfg_tool.parsers.latent import network_kernel as network_kernel
else:
    network_kernel = simd.load("pcfg_tool.parsers.latent.network_kernel")


def floats(rows: int, columns: int) -> Any:
    """A matrix of zeros."""
    return memoryview(bytearray(4 * rows * columns)).cast("f", (rows, columns))


def memory_needed(model: Model, length: int) -> int:
    """The bytes that `scores` takes for a sentence, at most."""
    widest = max(
        network.layers[0].entering.columns + network.gaps.columns for network in model.networks
    )
    spans = length * (length + 1) // 2
    return 4 * (spans * model.networks[0].labels.columns + 3 * (length + 2) * widest)


def scores(networks: list[Network], features: Any) -> tuple[Any, Any]:
    """Sum the networks' scores, given the features of the words and of the edges around them.

    The first matrix has a row for each of those and a column for each tag. The second has two
    rows for each span, in the chart's order: for the phrases over two children, and over one.
    """
    rows, labels = len(features), networks[0].labels.columns // 2
    spans = (rows - 2) * (rows - 1) // 2
    tag_scores, span_scores = (
        floats(rows, networks[0].tags.columns),
        floats(spans, 2 * labels),
    )
    for network in networks:
        states = read_words(network.embeddings, network.layers, features)
        network_kernel.multiply(states, network.tags.view, tag_scores)
        half = 2 * states.shape[1]  # in bytes; a gap has half of each of the rows around it
        between = states.cast("B")[half:-half].cast("f", (rows - 1, states.shape[1]))
        gaps = floats(rows - 1, network.gaps.columns)
        network_kernel.multiply(between, network.gaps.view, gaps)
        network_kernel.score_spans(gaps, network.widths.view, network.labels.view, span_scores)
    return tag_scores, span_scores.cast("B").cast("f", (2 * spans, labels))


def read_words(embeddings: Matrix, layers: list[Layer], features: Any) -> Any:
    """What the last LSTM makes of each word, reading backwards and forwards."""
    rows = len(features)
    states = floats(rows, embeddings.columns)
    network_kernel.sum_rows(embeddings.view, features, states)
    for layer in layers:
        gates = floats(rows, layer.entering.columns)
        network_kernel.multiply(states, layer.entering.view, gates)
        cells, states = (floats(rows, layer.entering.columns // 4) for _ in range(2))
        network_kernel.recur(gates, layer.recurrent.view, array("i", [0, rows]), cells, states)
    return states

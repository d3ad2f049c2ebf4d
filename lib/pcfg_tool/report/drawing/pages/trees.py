"""The data of the page of trees: its settings, and then a record for each tree."""

from collections.abc import Iterable, Iterator
from itertools import chain, starmap

from pcfg_tool.report.drawing.pages.assembly import page, record
from pcfg_tool.report.drawing.picture import Look, Picture, percent
from pcfg_tool.report.glyphs import visible
from pcfg_tool.trees.records import Origin


def trees_page(pictures: Iterable[tuple[Picture, Origin]], look: Look) -> Iterator[str]:
    """The lines of the page, each tree's as soon as it comes."""
    settings = record({"hidesTags": look.hides_tags, "isMono": look.is_mono})
    return page("trees", chain([settings], starmap(_tree_record, pictures)))


def _tree_record(picture: Picture, origin: Origin) -> str:
    """`nodes` runs parents first, and a label comes after the number of its children.

    The other fields name a node by its place in that order.
    """
    nodes = list(enumerate(picture.root.descendants()))
    flat: list[int | str] = []
    for _, node in nodes:
        flat += (len(node.children), node.text) if node.children else (node.text,)
    fields = {
        "file": visible(origin.file),
        "line": origin.line,
        "text": visible(" ".join((origin.text or "").split())),
        "heading": picture.heading,
        "nodes": flat,
        "weights": {at: node.weight for at, node in nodes if node.weight},
        "confidences": {at: percent(n.confidence) for at, n in nodes if n.confidence is not None},
        "doubtful": [at for at, node in nodes if node.role == "doubtful"],
        "folded": [at for at, node in nodes if node.is_triangle],
        "highlighted": [at for at, node in nodes if node.is_highlighted],
    }
    return record({name: value for name, value in fields.items() if value})

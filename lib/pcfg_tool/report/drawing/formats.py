"""Draw trees or dependencies in the format that is named."""

from collections.abc import Iterable, Iterator

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.errors import InputError, option
from pcfg_tool.report.drawing.terminal import Style, arc_lines, tree_lines
from pcfg_tool.trees import Tree

Analysis = Tree | Sentence
FORMATS = ("text", "brackets", "svg", "latex", "json", "derivation")
WIDTH_IN_A_FILE = 1000


def drawn(analyses: Iterable[Analysis], format: str, style: Style) -> Iterator[str]:
    """Pieces of one or more lines. Only SVG waits for the last analysis."""
    if format == "svg":
        yield from _picture(analyses)
        return
    for number, analysis in enumerate(analyses):
        if number and format != "json":
            yield ""
        if format != "text":
            yield from _notation(analysis, format)
        elif isinstance(analysis, Tree):
            yield from tree_lines(analysis, style)
        else:
            yield from arc_lines(analysis, style)


def _picture(analyses: Iterable[Analysis]) -> Iterator[str]:
    from pcfg_tool.report.drawing import svg

    figures = [svg.tree_figure(a) if isinstance(a, Tree) else svg.arc_figure(a) for a in analyses]
    return svg.document(figures)


def _notation(analysis: Analysis, name: str) -> Iterable[str]:
    from pcfg_tool.report.drawing import notations

    if isinstance(analysis, Tree):
        if name == "derivation":
            return notations.derivation(analysis)
        writers = {"brackets": notations.brackets, "latex": notations.forest}
        return [writers.get(name, notations.tree_json)(analysis)]
    if name not in ("latex", "json"):
        raise InputError(f"dependencies have no {name}; choose another {option('format')}")
    return [(notations.tikz_dependency if name == "latex" else notations.sentence_json)(analysis)]

"""Draw trees or dependencies in the format that is named."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.errors import InputError, OptionError, option
from pcfg_tool.report.drawing.picture import NO_ORIGIN, Look, Picture, annotated, printed
from pcfg_tool.report.drawing.terminal import Style, arc_lines, tree_lines
from pcfg_tool.trees import Tree
from pcfg_tool.trees.records import Origin

FORMATS = ("text", "brackets", "svg", "latex", "json", "square", "derivation", "html")
WIDTH_IN_A_FILE = 1000
# The other formats are read back by programs.
_PICTURES = ("text", "svg", "latex", "html")
_FORMATS_OF = {
    **dict.fromkeys(["doubtful", "weights", "no_tags", "mono"], _PICTURES),
    **dict.fromkeys(["triangle", "highlight"], _PICTURES[1:]),
}


class Subject(NamedTuple):
    """What is to be drawn, and what its line said beside it."""

    analysis: Tree | Sentence
    origin: Origin = NO_ORIGIN
    weight: str = ""  # as a line of `parse --tsv` has it


def refuse_misfits(format: str, **options: object) -> None:
    """OptionError if one of the options is set, and the format cannot show it."""
    for name, formats in _FORMATS_OF.items():
        if options.get(name) and format not in formats:
            raise OptionError(f"{option(name)} does not go with {option('format', format)}")


def drawn(subjects: Iterable[Subject], format: str, style: Style, look: Look) -> Iterator[str]:
    """Pieces of one or more lines. Only SVG waits for the last subject."""
    if format in ("svg", "html"):
        yield from (_svg if format == "svg" else _html)(subjects, look)
        return
    for number, subject in enumerate(subjects):
        if number and format not in ("json", "square"):
            yield ""
        if isinstance(subject.analysis, Sentence):
            yield from _dependencies(subject.analysis, format, style)
        elif format == "text":
            yield from tree_lines(_picture(subject, look), style)
        else:
            yield from _notation(subject, format, look)


def _picture(subject: Subject, look: Look) -> Picture:
    return printed(_tree(subject, "picture"), look, subject.origin, subject.weight)


def _tree(subject: Subject, format: str) -> Tree:
    if not isinstance(subject.analysis, Tree):
        raise _no_dependencies(format)
    return subject.analysis


def _no_dependencies(format: str) -> InputError:
    return InputError(f"dependencies have no {format}; choose another {option('format')}")


def _svg(subjects: Iterable[Subject], look: Look) -> Iterator[str]:
    from pcfg_tool.report.drawing import svg

    figures = [
        svg.arc_figure(subject.analysis)
        if isinstance(subject.analysis, Sentence)
        else svg.tree_figure(_picture(subject, look))
        for subject in subjects
    ]
    return svg.document(list(map(svg.in_black, figures)) if look.is_mono else figures)


def _html(subjects: Iterable[Subject], look: Look) -> Iterator[str]:
    from pcfg_tool.report.drawing.pages.trees import trees_page

    pictures = (
        (annotated(_tree(own, "page"), look, own.origin, own.weight), own.origin)
        for own in subjects
    )
    return trees_page(pictures, look)


def _notation(subject: Subject, format: str, look: Look) -> Iterable[str]:
    from pcfg_tool.report.drawing import notations

    tree = _tree(subject, format)
    if format == "derivation":
        return notations.derivation(tree)
    if format == "latex":
        return [notations.forest(_picture(subject, look), look.is_mono)]
    writers = {"brackets": notations.brackets, "square": notations.square}
    return [writers.get(format, notations.tree_json)(tree)]


def _dependencies(sentence: Sentence, format: str, style: Style) -> Iterable[str]:
    from pcfg_tool.report.drawing import notations

    if format == "text":
        return arc_lines(sentence, style)
    if format not in ("latex", "json"):
        raise _no_dependencies("square brackets" if format == "square" else format)
    return [(notations.tikz_dependency if format == "latex" else notations.sentence_json)(sentence)]

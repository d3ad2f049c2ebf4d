"""Trees and dependencies as brackets, derivations, LaTeX and JSON."""

import re
from collections.abc import Iterator

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.report.drawing.picture import Node, Picture, broken
from pcfg_tool.report.glyphs import as_json, shown, shown_label, visible
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import EMPTY_TAG, as_written

_DEEPEST_INDENT = 60
_SQUARE = str.maketrans({sign: f"\\{sign}" for sign in "[]\\"})
_LATEX = str.maketrans(
    {special: f"\\{special}" for special in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def brackets(tree: Tree) -> str:
    """A phrase on each line, indented. It reads back as the same tree."""
    parts: list[str] = []
    spacing = [""]
    for item, depth, _ in _walk(tree):
        if item is None:
            parts.append(")")
            spacing.pop()
        elif isinstance(item, str):
            parts += [spacing[-1], visible(item)]
        else:
            parts += [spacing[-1], "(", visible(item.label)]
            is_flat = all(isinstance(c, str) or c.is_preterminal for c in item.children)
            spacing.append(_spacing(is_flat, depth))
    return "".join(parts)


def square(tree: Tree) -> str:
    """`[S [NP owls] [VP hoot]]` on one line. A backslash keeps a bracket or itself as text."""
    parts = []
    for item, _, _ in _walk(tree):
        if isinstance(item, Tree):
            parts += [" [", visible(item.label.translate(_SQUARE))]
        else:
            parts.append("]" if item is None else " " + visible(item.translate(_SQUARE)))
    return "".join(parts)[1:]


def forest(picture: Picture, is_mono: bool = False) -> str:
    """For LaTeX's forest package. A triangle needs its library `linguistics`."""
    parts: list[str] = []
    heading = [f"label=above:{{{latex(picture.heading)}}}"] if picture.heading else []
    waiting: list[tuple[Node, str, int, list[str]] | None] = [(picture.root, "", 0, heading)]
    while waiting:
        if (entry := waiting.pop()) is None:
            parts.append("]")
            continue
        node, space, depth, options = entry
        if node.is_highlighted:
            options = [*options, f"for tree={{fill={'black!12' if is_mono else 'yellow!40'}}}"]
        parts += [space, "[", ", ".join([_forest_node(node), *options])]
        waiting.append(None)
        if node.is_triangle:
            lines = list(map(latex, broken(node.children[0].text)))
            # Braces keep a line that opens with [ or * from being read as part of the break.
            parts += [
                " [{",
                r"\\{}".join(lines),
                "}, roof",
                ", align=center" * (len(lines) > 1),
                "]",
            ]
            continue
        space = _spacing(all(not c.children or c.role == "tag" for c in node.children), depth)
        waiting += [(child, space, depth + 1, []) for child in reversed(node.children)]
    return f"\\begin{{forest}}\n{''.join(parts)}\n\\end{{forest}}"


def derivation(tree: Tree) -> Iterator[str]:
    """The leftmost derivation, a sentential form on each line. An empty element leaves nothing."""
    if tree.is_noparse:
        yield " ".join([tree.label, *map(shown, tree.words())])
        return
    done: list[str] = []
    waiting: list[Tree | str] = [tree]  # the leftmost last
    names = [shown_label(tree.label)]  # of those that wait
    yield names[0]
    while waiting:
        node, name = waiting.pop(), names.pop()
        if isinstance(node, str):
            done.append(name)
            continue
        for child in reversed(node.children):
            if isinstance(child, str) or child.label != EMPTY_TAG:
                waiting.append(child)
                names.append(shown(child) if isinstance(child, str) else shown_label(child.label))
        yield " ".join(done + names[::-1]) or "ε"


def tikz_dependency(sentence: Sentence) -> str:
    """For LaTeX's tikz-dependency package."""
    forms = list(map(as_written, sentence.forms))
    tags = [word.upos for word in sentence.words]
    lines = [r"\begin{dependency}", r"  \begin{deptext}[column sep=1em]"]
    for row in [["NOPARSE", *forms]] if sentence.is_noparse else [forms, tags]:
        # Here \& parts the columns, so an ampersand needs another spelling.
        cells = ("{" + latex(text).replace(r"\&", r"\symbol{38}") + "}" for text in row)
        lines.append("    " + r" \& ".join(cells) + r" \\")
    lines.append(r"  \end{deptext}")
    for number, word in enumerate([] if sentence.is_noparse else sentence.words, 1):
        command = f"depedge{{{word.head}}}" if word.head else "deproot"
        lines.append(f"  \\{command}{{{number}}}{{{latex(word.relation)}}}")
    return "\n".join([*lines, r"\end{dependency}"])


def tree_json(tree: Tree) -> str:
    """`{"label": ..., "children": [...]}` on one line, with words as strings."""
    parts = []
    for item, _, is_first in _walk(tree):
        comma = "" if is_first else ", "
        if isinstance(item, Tree):
            parts.append(f'{comma}{{"label": {as_json(item.label)}, "children": [')
        else:
            parts.append("]}" if item is None else comma + as_json(item))
    return "".join(parts)


def sentence_json(sentence: Sentence) -> str:
    """`{"parsed": true, "words": [...]}` on one line."""
    words = [{"id": number, **word._asdict()} for number, word in enumerate(sentence.words, 1)]
    return as_json({"parsed": not sentence.is_noparse, "words": words})


def _walk(tree: Tree) -> Iterator[tuple[Tree | str | None, int, bool]]:
    """Each node and word with its depth and whether it is a first child; None where a node ends."""
    waiting: list[tuple[Tree | str | None, int, bool]] = [(tree, 0, True)]
    while waiting:
        item, depth, _ = step = waiting.pop()
        yield step
        if isinstance(item, Tree):
            waiting.append((None, depth, False))
            waiting += reversed([(c, depth + 1, not at) for at, c in enumerate(item.children)])


def _spacing(is_flat: bool, depth: int) -> str:
    """What stands before each child. A phrase of only words and their tags stays on one line."""
    return " " if is_flat else "\n" + "  " * min(depth + 1, _DEEPEST_INDENT)


def latex(text: str) -> str:
    """Some text, with all that LaTeX would obey spelled out."""
    return re.sub("-(?=-)", "-{}", visible(text).translate(_LATEX))


def _forest_node(node: Node) -> str:
    """Braces keep forest from reading commas, equals signs and brackets as its own."""
    if node.weight:
        return f"{{{latex(node.text)}$_{{\\mathrm{{{node.weight}}}}}$}}"
    return node.text if node.text.isalnum() else f"{{{latex(node.text)}}}"

"""Trees and dependencies as one SVG picture, each below the last."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.report.drawing.layout import Box, Skyline, lay_out
from pcfg_tool.report.drawing.picture import Look, Node, Picture, broken, printed
from pcfg_tool.report.glyphs import shown, visible, width
from pcfg_tool.trees.sentences import noparse

_MARGIN = 16
_GAP = 12
_LEVEL = 40
_ARC_LEVEL = 24
_LINE = 20
_NOTE = 13
INK = "#7b8794"
_HIGHLIGHT = "#fff0b3"
_ROLES = {
    "phrase": 'fill="#1a56a8" font-weight="bold"',
    "doubtful": 'fill="#b34700" font-weight="bold"',
    "tag": 'fill="#1b7340" font-size="12"',
    "relation": 'fill="#1a56a8" font-size="11"',
    "word": 'fill="#111"',
    "note": 'fill="#56626f" font-size="11"',
}
# The viewer picks the font, so these are generous widths in pixels at size 14.
_WIDTHS = dict.fromkeys("fijlrtI.,:;'!|()[]-", 6) | dict.fromkeys("mwMW@%&#<>=+^~—…", 15)


class Figure(NamedTuple):
    """The elements of one analysis, from (0, 0)."""

    width: int
    height: int
    elements: list[str]


def document(figures: Sequence[Figure]) -> Iterator[str]:
    """The lines of an SVG file; none without figures."""
    if not figures:
        return
    wide = max(figure.width for figure in figures) + 2 * _MARGIN
    high = sum(figure.height + 2 * _MARGIN for figure in figures)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" '
        f'viewBox="0 0 {wide} {high}" font-family="Helvetica, Arial, sans-serif" font-size="14" '
        'text-anchor="middle">'
    )
    yield f'<rect width="{wide}" height="{high}" rx="6" fill="#fff"/>'
    top = _MARGIN
    for figure in figures:
        yield from (f'<g transform="translate({_MARGIN} {top})">', *figure.elements, "</g>")
        top += figure.height + 2 * _MARGIN
    yield "</svg>"


def in_black(figure: Figure) -> Figure:
    """A figure for print: black, with grey for a highlight."""

    def recoloured(element: str) -> str:
        tag, end, content = element.partition(">")
        tag = re.sub(f'"(?!{_HIGHLIGHT})#[0-9a-f]+"', '"#000"', tag).replace(_HIGHLIGHT, "#e4e4e4")
        return tag + end + content

    return figure._replace(elements=list(map(recoloured, figure.elements)))


def tree_figure(picture: Picture) -> Figure:
    """The root at the top, and the words in one row."""
    nodes = picture.root.descendants()
    under_triangles = {
        node.children[0]: broken(node.children[0].text) for node in nodes if node.is_triangle
    }

    def size(node: Node) -> int:
        if node in under_triangles:  # over many letters, the generous widths add up to too much
            return max(
                measure(line) * (7 if " " in line else 8) // 8 for line in under_triangles[node]
            )
        return max(measure(node.text), measure(node.weight) * 4 // 5)

    boxes = lay_out(picture.root, size, _GAP)
    root, note = boxes[0], _NOTE * any(node.weight for node in nodes)
    top = 12 + (_LINE + 4) * bool(picture.heading)

    def baseline(box: Box) -> int:
        closer = 6 if root.height and not box.height else 0
        return top + (root.height - box.height) * (_LEVEL + note) - closer

    def foot(box: Box) -> int:
        lines = len(under_triangles.get(box.node, "."))
        return baseline(box) + (lines - 1) * (_LINE - 3) + _NOTE * bool(box.node.weight) + 4

    bottom = max(map(foot, boxes))
    elements = [_backdrop(box, baseline(box), bottom) for box in boxes if box.node.is_highlighted]
    elements += [_branches(box, baseline, foot(box) + 1) for box in boxes if box.children]
    if picture.heading:
        middle = max(root.centre, measure(picture.heading) // 2)
        elements.append(text(middle, 12, picture.heading, "word"))
    for box in sorted(boxes, key=lambda box: (-box.height, box.centre)):
        node, y = box.node, baseline(box)
        for number, line in enumerate(under_triangles.get(node, [node.text])):
            elements.append(text(box.centre, y + number * (_LINE - 3), line, node.role))
        if node.weight:
            elements.append(text(box.centre, y + _NOTE, node.weight, "note"))
    half = measure(picture.heading) // 2
    return Figure(max(root.width, max(root.centre, half) + half), bottom, elements)


def _backdrop(box: Box, baseline: int, bottom: int) -> str:
    """A highlight behind a node and all that is below it."""
    place = f'x="{box.left - 4}" y="{baseline - 16}" width="{box.width + 8}"'
    return f'<rect {place} height="{bottom - baseline + 20}" rx="6" fill="{_HIGHLIGHT}"/>'


def _branches(box: Box, baseline: Callable[[Box], int], top: int) -> str:
    """The lines from under a node's text to its children, or its triangle."""
    if box.node.is_triangle:
        [words] = box.children
        return _line(f"M{box.centre} {top}L{words.start} {baseline(words) - 15}h{words.size}z")
    fork = top + 9
    path = f"M{box.centre} {top}V{fork}"
    for child in box.children:
        is_outer = child in (box.children[0], box.children[-1]) and child.centre != box.centre
        turn = 6 if child.centre > box.centre else -6
        if is_outer:
            path += f"M{box.centre} {fork}H{child.centre - turn}q{turn} 0 {turn} 6"
        else:
            path += f"M{child.centre} {fork}"
        path += f"V{baseline(child) - 15}"
    return _line(path)


def arc_figure(sentence: Sentence) -> Figure:
    """The words in one row with their tags, under labelled arrows from head to dependent."""
    if sentence.is_noparse:
        return tree_figure(printed(noparse(sentence.forms), Look()))
    centres, reached = [0], 0
    for word in sentence.words:
        # An arc between neighbours must have room for its label.
        room = max(measure(shown(own)) for own in (word.form, word.upos, word.relation))
        centres.append(reached + room // 2)
        reached += room + _GAP
    skyline = Skyline(sentence)
    arcs = [(word.head, number) for number, word in enumerate(sentence.words, 1) if word.head]
    arcs.sort(key=lambda arc: abs(arc[0] - arc[1]))
    levels = {number: skyline.add(*sorted((head, number))) for head, number in arcs}
    highest = max(levels.values(), default=0) + 1
    foot = 12 + highest * _ARC_LEVEL
    lines, labels = [], []
    for number, word in enumerate(sentence.words, 1):
        end, top = centres[number], foot - levels.get(number, highest) * _ARC_LEVEL
        if word.head:
            side = 1 if number > word.head else -1
            start, turn = centres[word.head] + 7 * side, 8 * side
            path = f"M{start} {foot}V{top + 8}q0 -8 {turn} -8H{end - turn}q{turn} 0 {turn} 8"
        else:
            start, path = end, f"M{end} {top}"
        lines += [_line(f"{path}V{foot - 6}"), f'<path d="M{end} {foot}l-3 -7h6z" fill="{INK}"/>']
        labels += [
            text((start + end) // 2, top - 4, visible(word.relation), "relation"),
            text(end, foot + _LINE - 3, shown(word.form), "word"),
            text(end, foot + 2 * _LINE - 5, visible(word.upos), "tag"),
        ]
    return Figure(reached - _GAP, foot + 2 * _LINE, lines + labels)


def measure(text: str) -> int:
    """The pixels that some text may take."""
    return sum(_WIDTHS.get(c) or (9 if c.islower() else 11) * width(c) for c in text)


def _line(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{INK}"/>'


def text(x: int, y: int, content: str, role: str) -> str:
    """An element for some visible text, in the style of its role."""
    escaped = content.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f'<text x="{x}" y="{y}" {_ROLES[role]}>{escaped}</text>'

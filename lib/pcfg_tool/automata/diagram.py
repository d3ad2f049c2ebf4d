"""An automaton's state diagram, as DOT or SVG. Graphviz lays it out, or else graphlay."""

import math
import shutil
import subprocess
from collections.abc import Iterator
from html import escape

from pcfg_tool.automata.finite import Dfa, TooLarge
from pcfg_tool.automata.to_table import label, letters_of
from pcfg_tool.errors import option
from pcfg_tool.grammar.rules import Word
from pcfg_tool.report.drawing.svg import Figure, document
from pcfg_tool.report.glyphs import visible, width

MAX_ARROWS = 500
_GRAPHVIZ_SECONDS = 10
_LETTERS_A_LINE = 4
_RADIUS, _LOOP, _LINE, _ENTRY, _CORNER = 18, 26, 16, 28, 16
_LAYOUT = {
    "routing": {"style": "diagonal"},
    "spacing": {"layer_gap": 36, "node_gap": 10, "dummy_gap": 16},
}
_STROKE = 'fill="none" stroke="#444" stroke-width="1.3"'

_Point = tuple[float, float]


def _arrows(dfa: Dfa) -> Iterator[tuple[int, int, list[str]]]:
    """Each arrow's two states, and the lines of its label."""
    for state, moves in enumerate(dfa.moves):
        for target, mask in moves.items():
            letters = letters_of(dfa.alphabet, mask)
            names = [visible(one.text) if isinstance(one, Word) else label(one) for one in letters]
            firsts = range(0, len(names), _LETTERS_A_LINE)
            yield state, target, [", ".join(names[at : at + _LETTERS_A_LINE]) for at in firsts]


def dot_lines(dfa: Dfa) -> list[str]:
    """The diagram in Graphviz's language."""
    lines = [
        "digraph automaton {",
        "  rankdir=LR;",
        '  node [shape=circle, fontname="Helvetica"];',
        '  edge [fontname="Helvetica"];',
        '  start [shape=none, label="", width=0, height=0];',
        *(f"  {state} [shape=doublecircle];" for state in sorted(dfa.accepting)),
        "  start -> 0;",
    ]
    for state, target, text in _arrows(dfa):
        quoted = (line.replace("\\", "\\\\").replace('"', '\\"') for line in text)
        joined = "\\n".join(quoted).replace("&", "&amp;")
        lines.append(f'  {state} -> {target} [label="{joined}"];')
    return [*lines, "}"]


def svg_lines(dfa: Dfa) -> list[str]:
    """The diagram as a picture."""
    if (arrows := sum(map(len, dfa.moves))) > MAX_ARROWS:
        raise TooLarge(
            f"a diagram of {len(dfa.moves):,} states and {arrows:,} arrows could not be read, and "
            f"the limit is {MAX_ARROWS} arrows; {option('format', 'dot')} has none"
        )
    return _by_graphviz(dfa) or list(document([_figure(dfa)]))


def _by_graphviz(dfa: Dfa) -> list[str]:
    """No lines, if Graphviz is missing, broken or too slow."""
    if not (program := shutil.which("dot")):
        return []
    text = "\n".join(dot_lines(dfa)).encode()
    try:
        done = subprocess.run(
            [program, "-Tsvg"], input=text, capture_output=True, timeout=_GRAPHVIZ_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired):
        return []
    picture = done.stdout.decode(errors="replace")
    return [] if done.returncode else picture[picture.find("<svg") :].splitlines()


def _figure(dfa: Dfa) -> Figure:
    """Each label is laid out as a node on its arrow, and a loop as a part of its state."""
    import graphlay

    graph = graphlay.Graph()
    arrows = [arrow for arrow in _arrows(dfa) if arrow[0] != arrow[1]]
    loops = {state: text for state, target, text in _arrows(dfa) if state == target}
    for text in (loops.get(state, []) for state in range(len(dfa.moves))):
        reach = _RADIUS + bool(text) * _LOOP + _high(text)
        graph.node(width=max(2 * _RADIUS, _wide(text)), height=2 * reach)
    for state, target, text in arrows:
        middle = graph.node(width=_wide(text), height=2 * _high(text) + 4)
        graph.edge(min(state, target), middle)
        graph.edge(middle, max(state, target))
    layout = graphlay.layout(graph, options=_LAYOUT)
    left, top = layout.bounds["min"]["x"] - _ENTRY, layout.bounds["min"]["y"]

    def placed(point: dict[str, float]) -> _Point:
        return point["x"] - left, point["y"] - top

    centres = [placed(node["center"]) for node in layout.nodes]
    bends = [list(map(placed, edge["points"][1:-1])) for edge in layout.edges]
    elements = _arrow([(-_RADIUS, centres[0][1]), centres[0]])
    for at, (state, target, text) in enumerate(arrows):
        (x, y), half = centres[len(dfa.moves) + at], _wide(text) / 2 + 8
        way = [*bends[2 * at], (x - half, y), (x + half, y), *bends[2 * at + 1]]
        elements += _arrow([centres[state], *way[:: 1 if state < target else -1], centres[target]])
        elements += _label(x, y - 5, text)
    for state in range(len(dfa.moves)):
        elements += _state(state, centres[state], state in dfa.accepting, loops.get(state, []))
    wide, high = placed(layout.bounds["max"])
    return Figure(math.ceil(wide), math.ceil(high), elements)


def _wide(text: list[str]) -> int:
    return 8 * max(map(width, text), default=0)


def _high(text: list[str]) -> int:
    return _LINE * len(text)


def _label(x: float, baseline: float, text: list[str]) -> list[str]:
    return [
        f'<text x="{x:.0f}" y="{baseline - _LINE * at:.0f}">{escape(line, False)}</text>'
        for at, line in enumerate(reversed(text))
    ]


def _state(state: int, centre: _Point, accepts: bool, loop: list[str]) -> list[str]:
    x, y = round(centre[0]), round(centre[1])
    radii = [_RADIUS, _RADIUS - 4][: 1 + accepts]
    elements = [f'<circle cx="{x}" cy="{y}" r="{radius}" {_STROKE}/>' for radius in radii]
    if loop:
        foot = y - _RADIUS + 2
        elements.append(f'<path d="M{x - 8} {foot}c-14 -32 30 -32 16 0" {_STROKE}/>')
        elements.append(_head((x + 11, foot - 12), (x + 8, foot)))
        elements += _label(x, y - _RADIUS - _LOOP - 1, loop)
    return elements + _label(x, y + 5, [str(state)])


def _arrow(points: list[_Point]) -> list[str]:
    """A line with round corners, from the rim of the state at one end to that of the other."""
    first, last = _towards(points[0], points[1], _RADIUS), _towards(points[-1], points[-2], _RADIUS)
    way = [first, *points[1:-1], last]
    path = _command("M", first)
    for before, corner, after in zip(way, way[1:], way[2:]):
        enters, leaves = (
            _towards(corner, end, min(_CORNER, math.dist(corner, end) / 2))
            for end in (before, after)
        )
        path += _command("L", enters) + _command("Q", corner, leaves)
    return [f'<path d="{path}{_command("L", last)}" {_STROKE}/>', _head(way[-2], last)]


def _towards(here: _Point, there: _Point, distance: float) -> _Point:
    share = distance / (math.dist(here, there) or 1)
    return here[0] + (there[0] - here[0]) * share, here[1] + (there[1] - here[1]) * share


def _command(letter: str, *points: _Point) -> str:
    return letter + " ".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _head(behind: _Point, tip: _Point) -> str:
    angle = math.degrees(math.atan2(tip[1] - behind[1], tip[0] - behind[0]))
    place = f"translate({tip[0]:.1f} {tip[1]:.1f}) rotate({angle:.0f})"
    return f'<path d="M0 0l-9 -4v8z" fill="#444" transform="{place}"/>'

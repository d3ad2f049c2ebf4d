"""An automaton's state diagram, as DOT or SVG. Graphviz lays it out, or else grandalf."""

import math
import shutil
import subprocess
from collections.abc import Iterator
from html import escape
from itertools import pairwise
from types import SimpleNamespace
from typing import Any

from pcfg_tool.automata.finite import Dfa, TooLarge
from pcfg_tool.automata.to_table import label, letters_of
from pcfg_tool.errors import option
from pcfg_tool.grammar.rules import Word
from pcfg_tool.report.drawing.svg import Figure, document
from pcfg_tool.report.glyphs import visible, width

MAX_ARROWS = 500
_GRAPHVIZ_SECONDS = 10
_LETTERS_A_LINE = 4
_RADIUS, _LOOP, _LINE, _ENTRY = 18, 26, 16, 28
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
    """grandalf stacks layers downwards, so its x is our y. Each label is a vertex on its arrow."""
    from grandalf.graphs import Edge, Graph, Vertex
    from grandalf.layouts import SugiyamaLayout

    def vertex(wide: float, high: float) -> Any:
        made = Vertex()
        made.view = SimpleNamespace(w=high, h=wide, xy=(0, 0))
        return made

    arrows = [arrow for arrow in _arrows(dfa) if arrow[0] != arrow[1]]
    loops = {state: text for state, target, text in _arrows(dfa) if state == target}
    states = [
        vertex(max(2 * _RADIUS, _wide(text)), 2 * (_RADIUS + bool(text) * _LOOP + _high(text)))
        for text in (loops.get(state, []) for state in range(len(dfa.moves)))
    ]
    labels = [vertex(_wide(text), 2 * _high(text)) for *_, text in arrows]
    halves = [
        (Edge(states[min(arrow[:2])], middle), Edge(middle, states[max(arrow[:2])]))
        for arrow, middle in zip(arrows, labels)
    ]
    layout = SugiyamaLayout(Graph(states + labels, [half for two in halves for half in two]).C[0])
    layout.xspace, layout.yspace, layout.dw, layout.dh = 6, 26, 8, 0
    layout.init_all(roots=states[:1], inverted_edges=[])
    layout.draw()
    everything = [one for layer in layout.layers for one in layer]
    top = min(one.view.xy[0] - one.view.w / 2 for one in everything)

    def centre(one: Any) -> _Point:
        return one.view.xy[1] + _ENTRY, one.view.xy[0] - top

    def passage(one: Any) -> list[_Point]:
        """An arrow runs level through a layer, so that it crosses nothing there."""
        reach = max(other.view.h for other in layout.layers[layout.grx[one].rank]) / 2
        return [(centre(one)[0] + side * reach, centre(one)[1]) for side in (-1, 1)]

    def bends(half: Any) -> list[Any]:
        return [one for _, one in sorted(layout.ctrls.get(half, {}).items())][1:-1]

    x, y = centre(states[0])
    elements = _arrow([(0, y), (x, y)], starts_at_state=False)
    for (state, target, text), middle, (left, right) in zip(arrows, labels, halves):
        way = [point for one in (*bends(left), middle, *bends(right)) for point in passage(one)]
        way = way if state < target else way[::-1]
        elements += _arrow([centre(states[state]), *way, centre(states[target])])
        elements += _label(centre(middle)[0], centre(middle)[1] - 5, text)
    for state, one in enumerate(states):
        elements += _state(state, centre(one), state in dfa.accepting, loops.get(state, []))
    wide = max(centre(one)[0] + one.view.h / 2 for one in everything)
    high = max(centre(one)[1] + min(one.view.w / 2, _RADIUS) for one in everything)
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


def _arrow(points: list[_Point], starts_at_state: bool = True) -> list[str]:
    """A smooth line through some points, from the rim of one state to that of another."""
    side = math.copysign(1, points[-1][0] - points[0][0])

    def slope(near: _Point, far: _Point) -> _Point:
        """Where the line turns, between a state's centre and the next point."""
        return far[0] - math.copysign(min(20, abs(far[0] - near[0]) / 3), far[0] - near[0]), far[1]

    def rim(state: _Point, towards: _Point) -> _Point:
        share = _RADIUS / math.dist(state, towards)
        return state[0] + (towards[0] - state[0]) * share, state[1] + (
            towards[1] - state[1]
        ) * share

    first, *inner, last = points
    out, into = slope(first, points[1]), slope(last, points[-2])
    end = rim(last, into if inner else first)
    path = _command("M", rim(first, out) if starts_at_state else first)
    path += _command("Q", out, inner[0]) if inner else ""
    for here, there in pairwise(inner):
        pull = side * abs(there[0] - here[0]) / 2
        path += _command("C", (here[0] + pull, here[1]), (there[0] - pull, there[1]), there)
    path += _command("Q", into, end) if inner else _command("L", end)
    return [f'<path d="{path}" {_STROKE}/>', _head(into if inner else first, end)]


def _command(letter: str, *points: _Point) -> str:
    return letter + " ".join(f"{x:.1f} {y:.1f}" for x, y in points)


def _head(behind: _Point, tip: _Point) -> str:
    angle = math.degrees(math.atan2(tip[1] - behind[1], tip[0] - behind[0]))
    place = f"translate({tip[0]:.1f} {tip[1]:.1f}) rotate({angle:.0f})"
    return f'<path d="M0 0l-9 -4v8z" fill="#444" transform="{place}"/>'

"""The steps from an automaton to the minimal one, as a student writes them down."""

from collections.abc import Iterable, Iterator
from string import ascii_uppercase

from pcfg_tool.automata.finite import Dfa, Nfa, bits
from pcfg_tool.automata.minimal import determinised, merged, partitions
from pcfg_tool.automata.to_table import Row, table
from pcfg_tool.report.glyphs import visible

MAX_TRACED = 300


def trace_lines(nfa: Nfa) -> Iterator[str]:
    """The given automaton, its subsets, and the rounds in which states are told apart."""
    dfa, subsets = determinised(nfa)
    if max(len(nfa.reads), len(subsets)) > MAX_TRACED:
        yield (
            f"{len(nfa.reads):,} states give {len(subsets):,} subsets; "
            f"the steps are shown for up to {MAX_TRACED} of each"
        )
        return
    has_letters = len(subsets) <= 26 and set(nfa.names.values()).isdisjoint(ascii_uppercase)
    names = [ascii_uppercase[at] if has_letters else f"D{at}" for at in range(len(subsets))]
    yield from _step("1. The automaton as given", table(nfa.alphabet, _nfa_rows(nfa)))
    rows = [
        Row(
            f"{names[at]} = {_braced(map(nfa.name, sorted(subset)))}",
            is_start=at == 0,
            accepts=at in dfa.accepting,
            cells=[(mask, names[target]) for target, mask in dfa.moves[at].items()],
        )
        for at, subset in enumerate(subsets)
    ]
    yield from _step(
        "2. Subsets: where it can be after the same letters", table(nfa.alphabet, rows)
    )
    yield from _step("3. Merging: states that no continuation tells apart", _merging(dfa, names))


def _step(title: str, lines: Iterable[str]) -> list[str]:
    return [title, *(f"  {visible(line)}" for line in lines), ""]


def _braced(names: Iterable[str]) -> str:
    return "{" + ",".join(names) + "}"


def _nfa_rows(nfa: Nfa) -> list[Row]:
    def cell(states: list[int]) -> str:
        names = [nfa.name(state) for state in sorted(set(states))]
        return _braced(names) if names[1:] else "".join(names)

    rows = []
    for state, reads in enumerate(nfa.reads):
        targets: dict[int, list[int]] = {}
        for mask, target in reads:
            for at in bits(mask):
                targets.setdefault(at, []).append(target)
        masks: dict[str, int] = {}
        for at in sorted(targets):
            masks[cell(targets[at])] = masks.get(cell(targets[at]), 0) | 1 << at
        cells = [(mask, text) for text, mask in masks.items()]
        marks = state in nfa.starts, state in nfa.accepting
        rows.append(Row(nfa.name(state), *marks, cells, jumps=cell(nfa.jumps[state])))
    return rows


def _merging(dfa: Dfa, names: list[str]) -> Iterator[str]:
    def shown(block: Iterable[int]) -> str:
        return _braced(names[state] for state in sorted(block))

    blocks: list[set[int]] = []
    for length, blocks in enumerate(partitions(dfa)):
        if length == 0 and (dead := set(range(len(names))).difference(*blocks)):
            yield f"dead, as nothing is accepted from there: {shown(dead)}"
        told = f"within {length} letter{'s' * (length > 1)}" if length else "accepting or not"
        yield f"{told + ':':<18} {' '.join(map(shown, sorted(blocks, key=min)))}".rstrip()
    order = merged(dfa, blocks)[1]
    yield "no block splits further: " + ", ".join(f"{n} = {shown(b)}" for n, b in enumerate(order))

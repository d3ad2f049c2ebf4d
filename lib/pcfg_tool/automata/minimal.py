"""From any automaton to the minimal deterministic one: subsets of states, and then merging."""

from collections.abc import Iterable, Iterator

from pcfg_tool.automata.finite import Dfa, Nfa, too_many_states

# A bound on time and memory where the subsets are few, but each is large.
_STEPS_PER_STATE = 200


def minimal(nfa: Nfa) -> Dfa:
    """The one smallest DFA without a dead state. It keeps its start even if it accepts nothing."""
    dfa = determinised(nfa)[0]
    *_, blocks = partitions(dfa)
    return merged(dfa, blocks)[0]


def determinised(nfa: Nfa) -> tuple[Dfa, list[frozenset[int]]]:
    """The subset construction (Rabin and Scott 1959), and the subset that each state stands for."""
    subsets = [_closure(nfa, nfa.starts)]
    numbers = {subsets[0]: 0}
    closed: dict[frozenset[int], int] = {}
    rows = []
    steps = 0
    for subset in subsets:
        moves: dict[int, int] = {}
        for mask, targets in _moves(nfa, subset):
            steps += len(targets)
            if targets not in closed:
                reached = _closure(nfa, targets)
                steps += len(reached)
                closed[targets] = numbers.setdefault(reached, len(subsets))
                if closed[targets] == len(subsets):
                    subsets.append(reached)
            moves[closed[targets]] = moves.get(closed[targets], 0) | mask
        rows.append(moves)
        if len(subsets) > nfa.max_states or steps > _STEPS_PER_STATE * nfa.max_states:
            raise too_many_states(nfa.max_states)
    accepting = (at for at, subset in enumerate(subsets) if not subset.isdisjoint(nfa.accepting))
    return Dfa(nfa.alphabet, rows, frozenset(accepting)), subsets


def _closure(nfa: Nfa, states: Iterable[int]) -> frozenset[int]:
    reached = set(states)
    agenda = list(reached)
    for state in agenda:
        for target in nfa.jumps[state]:
            if target not in reached:
                reached.add(target)
                agenda.append(target)
    return frozenset(reached)


def _moves(nfa: Nfa, subset: frozenset[int]) -> list[tuple[int, frozenset[int]]]:
    """Masks that share no letter, in the letters' order, each with the states that it leads to."""
    by_mask: dict[int, list[int]] = {}
    for state in subset:
        for mask, target in nfa.reads[state]:
            by_mask.setdefault(mask, []).append(target)
    parts: dict[int, list[int]] = {}
    covered = 0
    for mask, targets in by_mask.items():
        if mask & covered:
            for part in [mask] if mask in parts else [part for part in parts if part & mask]:
                earlier = parts.pop(part)
                parts[part & mask] = earlier + targets
                if part & ~mask:
                    parts[part & ~mask] = earlier
        if mask & ~covered:
            parts[mask & ~covered] = targets
        covered |= mask
    return [(mask, frozenset(parts[mask])) for mask in sorted(parts, key=lambda mask: mask & -mask)]


def partitions(dfa: Dfa) -> Iterator[list[set[int]]]:
    """Moore's rounds: the live states in blocks that no string of 0, 1, 2, ... letters tells apart.

    Every round gives the same list, changed in place. As in Hopcroft's algorithm, a block's largest
    part keeps its number, and only states with a move into the other parts are looked at again.
    """
    sources: list[list[int]] = [[] for _ in dfa.moves]
    for state, moves in enumerate(dfa.moves):
        for target in moves:
            sources[target].append(state)
    live = set(dfa.accepting)
    agenda = list(live)
    for state in agenda:
        agenda += [source for source in sources[state] if source not in live]
        live.update(sources[state])
    blocks = [block for block in (live - dfa.accepting, set(dfa.accepting)) if block]
    block_of = {state: at for at, block in enumerate(blocks) for state in block}
    yield blocks
    doubtful = live
    while doubtful:
        groups: dict[int, dict[frozenset[tuple[int, int]], set[int]]] = {}
        for state in doubtful:
            moves = _moves_by_block(dfa.moves[state], block_of)
            alike = groups.setdefault(block_of[state], {})
            alike.setdefault(frozenset(moves.items()), set()).add(state)
        moved: list[int] = []
        for number, alike in groups.items():
            blocks[number].difference_update(*alike.values())
            blocks[number], *smaller = sorted([blocks[number], *alike.values()], key=len)[::-1]
            for part in filter(None, smaller):
                block_of.update(dict.fromkeys(part, len(blocks)))
                blocks.append(part)
                moved += part
        doubtful = {source for state in moved for source in sources[state]}
        if moved:
            yield blocks


def _moves_by_block(moves: dict[int, int], block_of: dict[int, int]) -> dict[int, int]:
    joined: dict[int, int] = {}
    for target, mask in moves.items():
        if (block := block_of.get(target)) is not None:
            joined[block] = joined.get(block, 0) | mask
    return joined


def merged(dfa: Dfa, blocks: list[set[int]]) -> tuple[Dfa, list[set[int]]]:
    """A DFA with a state for each block, numbered breadth first, and the blocks in that order."""
    if not blocks:
        return Dfa(dfa.alphabet, [{}], frozenset()), [{0}]
    block_of = {state: at for at, block in enumerate(blocks) for state in block}
    order, numbers = [block_of[0]], {block_of[0]: 0}
    rows = []
    for block in order:
        moves = _moves_by_block(dfa.moves[min(blocks[block])], block_of)
        for target in moves:
            if numbers.setdefault(target, len(order)) == len(order):
                order.append(target)
        rows.append({numbers[target]: mask for target, mask in moves.items()})
    accepting = frozenset(numbers[block_of[state]] for state in dfa.accepting)
    return Dfa(dfa.alphabet, rows, accepting), [blocks[block] for block in order]

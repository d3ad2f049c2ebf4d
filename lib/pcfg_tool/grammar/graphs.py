"""Cycles among symbols that lead to each other."""

from collections.abc import Iterator

Graph = dict[str, list[str]]


def components(below: Graph) -> Iterator[list[str]]:
    """Tarjan's strongly connected components, without recursion."""
    lowest: dict[str, int] = {}
    open_symbols: list[str] = []
    for root in below:
        if root in lowest:
            continue
        lowest[root] = 0
        open_symbols.append(root)
        path = [(root, 0, iter(below[root]))]
        while path:
            symbol, depth, children = path[-1]
            child = next((child for child in children if child not in lowest), None)
            if child is not None:
                lowest[child] = len(open_symbols)
                path.append((child, len(open_symbols), iter(below[child])))
                open_symbols.append(child)
                continue
            path.pop()
            lowest[symbol] = min([depth, *(lowest[child] for child in below[symbol])])
            if lowest[symbol] == depth:
                group = open_symbols[depth:]
                del open_symbols[depth:]
                lowest.update(dict.fromkeys(group, len(below)))
                yield group


def cycles(graph: Graph) -> list[list[str]]:
    """The groups of symbols that lead to each other, and so to themselves."""
    inner = {parent: [child for child in graph[parent] if child in graph] for parent in graph}
    return [group for group in components(inner) if len(group) > 1 or group[0] in inner[group[0]]]


def shortest_cycle(graph: Graph, group: list[str]) -> list[str]:
    """A way from the first symbol of one of those groups back to itself."""
    first, members = group[0], set(group)
    before: dict[str, str] = {}
    met = [first]
    for symbol in met:
        for child in graph[symbol]:
            if child in members and child not in before:
                before[child] = symbol
                met.append(child)
    way = [first, before[first]]
    while way[-1] != first:
        way.append(before[way[-1]])
    return way[::-1]

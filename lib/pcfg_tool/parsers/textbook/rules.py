"""A grammar's rules, sorted by their shape."""

from pcfg_tool.grammar.rules import Grammar, show_rule

Span = tuple[int, int]  # the words from start to before end
Unary = tuple[str, str, float]  # parent, child, weight
Binary = tuple[str, str, str, float]  # parent, left child, right child, weight


def by_shape(grammar: Grammar) -> tuple[list[Unary], list[Binary]]:
    """The rules A -> B and the rules A -> B C; ValueError if there is any other."""
    unary, binary = [], []
    for (parent, children), weight in grammar.rules.items():
        match children:
            case (str(child),):
                unary.append((parent, child, weight))
            case (str(left), str(right)):
                binary.append((parent, left, right, weight))
            case _:
                raise ValueError(f"`{show_rule(parent, children)}` needs binarising first")
    return unary, binary


def tags(grammar: Grammar, word: str) -> dict[str, float]:
    """The weight of each rule A -> word, by A."""
    return {tag: weight for (tag, own), weight in grammar.lexicon.items() if own == word}


def spans(length: int) -> list[Span]:
    """All spans of a sentence, the shorter ones first."""
    widths = range(1, length + 1)
    return [(start, start + width) for width in widths for start in range(length - width + 1)]

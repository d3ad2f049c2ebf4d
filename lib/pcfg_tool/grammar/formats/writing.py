"""Write a grammar in the notation that NLTK reads."""

import re
from itertools import chain
from operator import itemgetter

from pcfg_tool.grammar.formats.numbers import format_weight
from pcfg_tool.grammar.formats.typed.statements import EPSILON, STANDS_FOR
from pcfg_tool.grammar.rules import HELPER_MARK, Child, Pattern, Word, show_child
from pcfg_tool.grammar.symbols import Productions, sums_by_parent

NLTK_TOLERANCE = 0.0099
_SIGNS = {
    **{".": "DOT", ",": "COMMA", ":": "COLON", ";": "SEMI", "$": "DOLLAR", "#": "HASH"},
    **{"'": "QUOTE", '"': "QUOTES", "`": "TICK", "|": "BAR", "+": "PLUS", "*": "STAR"},
    **{"(": "LRB", ")": "RRB", "?": "QUERY", "!": "BANG", "[": "", "]": "", "=": ""},
    HELPER_MARK: "REST",
}


class Names:
    """Gives out labels that a grammar does not have yet."""

    def __init__(self, productions: Productions, is_for_nltk: bool = True) -> None:
        self.legal = _legal if is_for_nltk else _typeable
        self.taken = set(symbols_of(productions))
        self._suffixes: dict[str, int] = {}

    def new(self, wish: str) -> str:
        """The wish, as a file can spell it; with a number if it is taken."""
        name = stem = self.legal(wish)
        while name in self.taken:
            self._suffixes[stem] = self._suffixes.get(stem, 1) + 1
            name = f"{stem}_{self._suffixes[stem]}"
        self.taken.add(name)
        return name


def symbols_of(productions: Productions) -> dict[Child, None]:
    """All labels and words, in the order of first use, parents first."""
    parents, rows = (map(itemgetter(side), productions) for side in (0, 1))
    return dict.fromkeys(chain(parents, chain.from_iterable(rows)))


def notation_text(
    productions: Productions,
    start: str,
    with_weights: bool,
    log_base: float | None = None,
    is_for_nltk: bool = True,
) -> str:
    """One rule a line, the start symbol's first. Comments record each name that had to change.

    Unless it `is_for_nltk`, labels such as `E'` and `S(sleeps)` stay, and an empty rule has ε.
    """
    names = Names(productions, is_for_nltk)
    spellings: dict[Child, str] = {}
    comments = []
    for symbol in symbols_of(productions):
        if isinstance(symbol, Word):
            meant = text = symbol.text
            while ("'" in text and '"' in text) or (text != meant and Word(text) in names.taken):
                text = text.replace('"', "''") if '"' in text else text + "_"
            names.taken.add(Word(text))
            spellings[symbol] = f'"{text}"' if "'" in text else f"'{text}'"
        elif isinstance(symbol, Pattern):
            meant = text = spellings[symbol] = show_child(symbol)
        else:
            meant = str(symbol)
            text = spellings[symbol] = meant if names.legal(meant) == meant else names.new(meant)
        if text != meant:
            comments.append(f"#: {spellings[symbol]}{STANDS_FOR}{meant}")
    groups: dict[str, list[str]] = {start: []}
    for (parent, children), weight in productions.items():
        line = " ".join([spellings[parent], "->", *map(spellings.__getitem__, children)])
        if not (children or is_for_nltk):
            line += f" {EPSILON}"
        groups.setdefault(parent, []).append(
            f"{line} [{format_weight(weight, log_base)}]" if with_weights else line
        )
    return "\n".join([f"%start {spellings[start]}", *comments, *chain(*groups.values()), ""])


def as_probabilities(productions: Productions) -> tuple[Productions, list[str], list[str]]:
    """Weights that sum to 1 for each parent, as NLTK demands; and the parents scaled, and padded.

    Too little weight is padded by a rule that derives nothing, so that no tree's weight changes.
    """
    sums = sums_by_parent(productions)
    heavy = {parent for (parent, _), weight in productions.items() if weight > 1}
    scaled = {p: total for p, total in sums.items() if total > 1 + NLTK_TOLERANCE or p in heavy}
    padded = [parent for parent, total in sums.items() if total < 1 - NLTK_TOLERANCE]
    result = {rule: weight / scaled.get(rule[0], 1) for rule, weight in productions.items()}
    nothing = Names(productions).new("UNUSED")
    for parent in padded:
        result[parent, (nothing,)] = round(1 - sums[parent], 12)
    return result, list(scaled), padded


def _typeable(label: str) -> str:
    return label if re.fullmatch(r"\w(?:[\w'$/-]|\([\w,/-]+\))+", label) else _legal(label)


def _legal(label: str) -> str:
    spelled = re.sub(r"[^A-Za-z0-9_/^<>-]", lambda found: _legal_character(found[0]), label)
    if spelled != label or not re.match(r"\w", label):
        spelled = re.sub("__+", "_", spelled).strip("_")
    return spelled if re.match(r"\w", spelled) and spelled != EPSILON else f"_{spelled}"


def _legal_character(sign: str) -> str:
    """Python's `\\w` takes ¼ and ², and NLTK's does not."""
    return sign if sign.isalpha() or sign.isdecimal() else f"_{_SIGNS.get(sign, ord(sign))}_"

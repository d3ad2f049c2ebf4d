"""Read a feature grammar that is given as path equations, as in PATR-II (Shieber 1986).

    S -> NP VP                      dog
      <NP AGR> = <VP AGR>             cat = N
      NP CASE = nom                   <AGR NUM> = sg

Each equation unifies two parts of the rule or entry above it.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pcfg_tool.errors import InputError, listed, quoted
from pcfg_tool.grammar.features.equation_blocks import Block, Equation, blocks_of, unexpected
from pcfg_tool.grammar.features.notation import (
    FeatureGrammar,
    FeatureRule,
    frozen_rule,
    read_category,
    read_rules,
    read_value,
    with_bare_words,
)
from pcfg_tool.grammar.features.slips import Mentions
from pcfg_tool.grammar.features.structures import (
    FALSE,
    NAME,
    TRUE,
    Node,
    Value,
    resolved,
    thaw,
    unify,
)
from pcfg_tool.grammar.formats.typed.lexer import has_quotes
from pcfg_tool.grammar.formats.typed.statements import (
    ARROW,
    WORD,
    LineError,
    start_directive,
    words_in,
)

_CATEGORY_KEYS = ("cat", "category", "pos", "type")
_MOST_OPTIONAL = 8
_WORD_KEYS = ("form", "word", "orth", "phon", "spelling")
_INDEXED = re.compile(r"(.*?[^\W\d_₀-₉])(_?)([0-9₀-₉]+)").fullmatch
_IS_BLANK = re.compile(r"[XYZxyz]_?[0-9₀-₉]*").fullmatch  # a name that leaves the category open


class _Rule(NamedTuple):
    """One alternative, thawed, and what each part is called in its equations."""

    parts: list[Value]
    names: list[str]


def read_equations(text: str) -> FeatureGrammar | None:
    """The grammar that a text describes; None if it has no equation."""
    blocks = blocks_of(text)
    return _Reader(blocks).grammar() if blocks else None


class _Reader:
    def __init__(self, blocks: list[Block]) -> None:
        self._start = None
        self._entries = [block for block in blocks if block.is_entry]
        heads = (block.head for block in blocks if not block.is_entry)
        self._has_quotes = has_quotes(heads)
        self._rules: list[tuple[Block, list[_Rule]]] = []
        self._mentions: list[Mentions] = []
        for block in blocks:
            try:
                if block.head.startswith("%"):
                    self._start = read_category(start_directive(block.head))
                elif not block.is_entry:
                    self._rules.append((block, list(map(_thawed, self._alternatives(block.head)))))
            except InputError as error:
                raise LineError(block.line, error.cause) from None
        rules = [rule for _, own in self._rules for rule in own]
        self._plain = {name for rule in rules for name in rule.names if not _has_twin(name, rule)}
        self._parents = {rule.names[0] for rule in rules}
        self._word_keys = _word_keys(self._entries)

    def grammar(self) -> FeatureGrammar:
        entries = [rule for block in self._entries for rule in self._entry(block)]
        rules = [rule for block, own in self._rules for rule in self._constrained(block, own)]
        rules = list(dict.fromkeys(with_bare_words(rules, entries, self._has_quotes) + entries))
        # What one rule says of its parent does not bind the other rules of the start symbol.
        start = self._start or frozen_rule([Node({NAME: _thawed(rules[0]).names[0]})])[0]
        return FeatureGrammar(rules, start, tuple(self._mentions))

    def _alternatives(self, rule: str) -> Iterator[FeatureRule]:
        """Also those with and without each optional `(Det)`. Bare words may hold any character."""
        if not self._has_quotes and "[" not in rule and (arrow := re.search(ARROW, rule)):
            odd = r"""(?<![^\s|])(?![\w$/-]+(?:[\s|]|$))[^\s|()"]+(?![^\s|])"""
            rule = rule[: arrow.end()] + re.sub(odd, r'"\g<0>"', rule[arrow.end() :])
        pieces = re.split(rf"(?<!\S)\(([^\W\d](?:{WORD}|[^()|])*)\)(?![^\s|])", rule)
        if len(pieces) // 2 > _MOST_OPTIONAL:
            raise InputError(f"a rule with equations takes at most {_MOST_OPTIONAL} optional parts")
        for row in product(*([piece, ""][: 1 + at % 2] for at, piece in enumerate(pieces))):
            yield from read_rules("".join(row))

    def _constrained(self, block: Block, rules: list[_Rule]) -> Iterator[FeatureRule]:
        """An equation binds each alternative that has its constituents."""
        equations = [
            e._replace(left=_in_rule(e.left), right=_in_rule(e.right)) for e in block.equations
        ]
        paths = (path for equation in equations for path in (equation.left, equation.right))
        renamed = {path[0] for path in paths if path[1:] == (NAME,) and _IS_BLANK(path[0])}
        for rule in rules:
            for part, name in zip(rule.parts, rule.names):
                if isinstance(part, Node) and part.features and name:
                    part.features[NAME] = Node() if name in renamed else self._category(name, rule)
        for equation in equations:
            try:
                if not [rule for rule in rules if self._apply(equation, rule)]:
                    raise _no_constituent(equation, rules)
            except InputError as error:
                raise LineError(equation.line, error.cause) from None
        return (frozen_rule(rule.parts) for rule in rules)

    def _category(self, name: str, rule: _Rule) -> str:
        """`NP_1` and `NP2` are each an NP, unless other rules have them as categories."""
        if not (indexed := _INDEXED(name)):
            return name
        is_marked = indexed[2] or not indexed[3].isascii()
        if is_marked and (indexed[1] in self._plain or name not in self._parents):
            return indexed[1]
        return indexed[1] if _has_twin(name, rule) and name not in self._plain else name

    def _apply(self, equation: Equation, rule: _Rule) -> bool:
        """Whether the rule has the equation's constituents."""
        left = _constituent(equation.left[0], rule)
        other = equation.right and _constituent(equation.right[0], rule)
        if left is None or other is None:
            return False
        right = _below(other, equation.right[1:]) if other else read_value(equation.value)
        self._equate(equation, _below(left, equation.left[1:]), right)
        return True

    def _entry(self, block: Block) -> Iterator[FeatureRule]:
        if not block.equations:
            raise unexpected(block.line, block.head)
        category, word = Node({}), block.head
        keys = {tuple(map(str.lower, _own(e.left, word))) for e in block.equations}
        category_key = next((key for key in _CATEGORY_KEYS if (key,) in keys), "")
        for equation in block.equations:
            left, right = (_own(path, block.head) for path in (equation.left, equation.right))
            try:
                if len(left) == 1 and left[0] in self._word_keys:
                    word = " ".join(right) or equation.value
                    continue
                left = (NAME,) if len(left) == 1 and left[0].lower() == category_key else left
                value = _below(category, right) if right else read_value(equation.value)
                self._equate(equation._replace(left=left), _below(category, left), value)
            except InputError as error:
                raise LineError(equation.line, error.cause) from None
        assert category.features is not None
        if not (word and NAME in category.features):
            lacking = "category, such as `type = N`" if word else "word, such as `form = dog`"
            raise LineError(block.line, f"this entry has no {lacking}")
        words = words_in(word[1:-1] if re.fullmatch("'.+'|\".+\"", word) else word)
        yield frozen_rule([category, *(word.text for word in words)])

    def _equate(self, equation: Equation, left: Value, right: Value) -> None:
        atom = right if isinstance(right, str) and right not in (TRUE, FALSE) else None
        if not unify(left, right):
            raise InputError(f"{quoted(equation.text)} contradicts what is said before it")
        names = (*equation.left[1:-1], *equation.right[1:])
        features: list[tuple[str, str | None]] = [(name, None) for name in names]
        features += [(equation.left[-1], atom)] * (equation.left[-1] != NAME)
        self._mentions.append(Mentions(equation.line, tuple(features), ()))


def _thawed(rule: FeatureRule) -> _Rule:
    parts = thaw(rule)
    names = [p.features.get(NAME) if isinstance(p, Node) and p.features else "" for p in parts]
    return _Rule(parts, [name if isinstance(name, str) else "" for name in names])


def _stem(name: str) -> str:
    return indexed[1] if (indexed := _INDEXED(name)) else name


def _has_twin(name: str, rule: _Rule) -> bool:
    """Whether a name has a number, and another in the rule differs from it only by that."""
    return _stem(name) != name and Counter(map(_stem, set(rule.names)))[_stem(name)] > 1


def _constituent(name: str, rule: _Rule) -> Node | None:
    """The part that a path begins with: by its name, or by its place, with 0 for the parent."""
    places = [at for at, own in enumerate(rule.names) if own == name]
    if places[1:]:
        raise InputError(f"the rule has {name} more than once; call them {name}_1 and {name}_2")
    indexed = _INDEXED(name)
    if not places and indexed:  # the rule itself may leave the numbers out
        twins = [at for at, own in enumerate(rule.names) if own == indexed[1]]
        number = int(indexed[3].translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")))
        places = twins[number - 1 : number] if number and twins[1:] else []
    if not places and re.fullmatch("[Xx]?[0-9]{1,3}", name):
        places = [at for at in [int(name.lstrip("Xx"))] if at < len(rule.parts)]
    part = rule.parts[places[0]] if places else None
    return part if isinstance(part, Node) else None


def _below(node: Node, path: tuple[str, ...]) -> Value:
    """What a path leads to. The structures on its way are made if they are missing."""
    value: Value = node
    for name in path:
        owner = resolved(value)
        if isinstance(owner, str):
            raise InputError(f"{name} is asked of the value {owner}, which has no features")
        if owner.features is None:
            owner.features = {}
        value = owner.features.setdefault(name, Node())
    return value


def _in_rule(path: tuple[str, ...]) -> tuple[str, ...]:
    """`<X0 cat>` is a constituent's category, but `<S TYPE>` a feature of S."""
    key = path[1].lower() if len(path) == 2 else ""
    is_category = key in _CATEGORY_KEYS and (key.startswith("cat") or _IS_BLANK(path[0]))
    return (path[0], NAME) if is_category else path


def _own(path: tuple[str, ...], word: str) -> tuple[str, ...]:
    """In an entry, a path may begin with the word."""
    return path[1:] if path[1:] and path[0] == word else path


def _word_keys(entries: list[Block]) -> set[str]:
    """`form = dog` gives the word, unless the file uses that feature as in `form = finite`."""
    return {
        path[0]
        for entry in entries
        for equation in entry.equations
        if len(path := _own(equation.left, entry.head)) == 1 and path[0].lower() in _WORD_KEYS
        if equation.value.strip("'\"").lower().startswith(entry.head.strip("'\"").lower()[:3])
        or path[0].lower() != "form"
    }


def _no_constituent(equation: Equation, rules: list[_Rule]) -> InputError:
    names = list(dict.fromkeys(name for rule in rules for name in rule.names if name))
    return InputError(
        f"{quoted(equation.text)} names what the rule above does not have; "
        f"a path begins with one of {listed(names, 10)}"
    )

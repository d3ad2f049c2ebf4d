"""Read a feature grammar in NLTK's notation: `S[-INV]/?x -> NP[NUM=?n] VP[NUM=?n]/?x`."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.features.slips import Mentions
from pcfg_tool.grammar.features.structures import (
    DEEPEST,
    FALSE,
    LENGTH,
    NAME,
    SLASH,
    TRUE,
    Frozen,
    Node,
    TooDeep,
    Value,
    freeze,
    thaw,
)
from pcfg_tool.grammar.formats.typed import statements

_NAME = r"\??(?:[\w$]|-(?!-?>)|[^\x00-\x7f\s→‘’“”])+"
_TOKEN = re.compile(rf"{statements.ARROW}|{_NAME}|{statements.WORD}|\(\d+\)|#.*|\S")
_IS_NAME = re.compile(_NAME).fullmatch
_BOOLEANS = {"True": TRUE, "False": FALSE}
_SPECIAL = {"type": NAME, "slash": SLASH}
_END = ""

# The parent and then the children, frozen together. An atom among the children is a word.
FeatureRule = tuple[Frozen, ...]


class FeatureGrammar(NamedTuple):
    """Rules, the category of a sentence, and what each line spells, for finding slips."""

    rules: list[FeatureRule]
    start: Frozen
    mentions: tuple[Mentions, ...] = ()


def read_features(text: str) -> FeatureGrammar:
    """The grammar in the text of a .fcfg file."""
    rules: list[FeatureRule] = []
    mentions = []
    start = None
    for number, line in statements.statements(text):
        try:
            if line.startswith("%"):
                start = read_category(statements.start_directive(line))
            elif not line.startswith("#"):
                statement = _Statement(line)
                rules += statement.rules()
                mentions.append(Mentions(number, tuple(statement.features), tuple(statement.lone)))
        except InputError as error:
            raise statements.LineError(number, error.cause) from None
    if not rules:
        raise InputError("there are no rules; a rule looks like `S -> NP[NUM=?n] VP[NUM=?n]`")
    rules = list(dict.fromkeys(with_bare_words(rules)))
    return FeatureGrammar(rules, rules[0][0] if start is None else start, tuple(mentions))


def with_bare_words(
    rules: list[FeatureRule], entries: Iterable[FeatureRule] = (), has_quotes: bool | None = None
) -> list[FeatureRule]:
    """A plain name with no rule or entry may be λ; and it is a word, if the rules quote none."""
    parents = {
        dict(rule[0][1]).get(NAME) for rule in (*rules, *entries) if isinstance(rule[0], tuple)
    }
    if has_quotes is None:
        has_quotes = any(isinstance(child, str) for rule in rules for child in rule)

    def bare(child: Frozen) -> str:
        if isinstance(child, tuple) and len(child[1]) == 1:
            [(feature, name)] = child[1]
            if feature == NAME and isinstance(name, str) and name not in parents:
                return name
        return ""

    def changed(rule: FeatureRule) -> FeatureRule:
        if len(rule) == 2 and bare(rule[1]) in statements.EMPTY_SIGNS:
            return rule[:1]
        if has_quotes:
            return rule
        return frozen_rule([bare(part) or value for part, value in zip(rule, thaw(rule))])

    return list(map(changed, rules))


def read_category(text: str) -> Frozen:
    """One category, such as `S[-INV]`."""
    statement = _Statement(text)
    category = statement.category()
    statement.expect(_END, "one category")
    return frozen_rule([category])[0]


def read_rules(line: str) -> list[FeatureRule]:
    """A rule for each of a line's alternatives."""
    return _Statement(line).rules()


def read_value(text: str) -> Value:
    """One feature's value, such as `sg`, `+` or `[NUM=sg]`."""
    if text in ("+", "-", "−"):
        return TRUE if text == "+" else FALSE
    statement = _Statement(text)
    value = statement.value()
    statement.expect(_END, "one value")
    return value


def frozen_rule(values: list[Value]) -> FeatureRule:
    """A parent and its children, frozen together; InputError if they are nested too deeply."""
    try:
        return freeze(values)
    except TooDeep:
        raise InputError(f"features are nested more than {DEEPEST} levels deep") from None


class _Statement:
    """Recursive descent over one line. A variable means the same throughout the line."""

    def __init__(self, line: str) -> None:
        self._line = line
        found: list[str] = _TOKEN.findall(line)
        self._tokens = [token for token in found if token[0] != "#"] + [_END] * 3
        self._at = 0
        self._depth = 0
        self._variables: dict[str, Node] = {}
        self._marked: dict[str, Node] = {}
        self.features: list[tuple[str, str | None]] = []
        self.lone: dict[str, None] = {}  # the variables that a rule uses once

    def rules(self) -> list[FeatureRule]:
        """One rule for each alternative."""
        if not re.search(statements.ARROW, self._line):
            raise statements.not_a_rule(self._line)
        parent = self.category()
        if not re.fullmatch(statements.ARROW, self._peek()):
            raise self._unexpected("an arrow")
        self._at += 1
        if "?" in self._line:
            self._find_lone_variables()
        alternatives: list[list[Value]] = [[parent]]
        while token := self._peek():
            self._marked = {}
            if self._accept("|"):
                alternatives.append([parent])
            elif len(token) > 1 and token[0] in "'\"":
                alternatives[-1] += [word.text for word in statements.words_in(self._take()[1:-1])]
            elif token == "[" and re.fullmatch(r"[\d.]+", self._peek(1)):
                raise InputError("a feature grammar takes no weights")
            elif token in ("(", "{", "*", "+", "?"):
                raise InputError(
                    f"a feature grammar has no optional or repeated parts, and {token} would mark "
                    "one; write a rule for each case, or put a word in quotes"
                )
            elif not self._accept(statements.EPSILON):
                alternatives[-1].append(self.category())
        return [frozen_rule(values) for values in alternatives]

    def category(self) -> Node:
        """`NAME[FEATURES]/GAP`, in which any part may be missing; `(1)` before it marks it."""
        features: dict[str, Value] = {}
        node = Node(features)
        self._depth += 1
        if self._depth > DEEPEST:
            raise InputError(f"features are nested more than {DEEPEST} levels deep")
        if len(self._peek()) > 1 and self._peek()[0] == "(":
            self._marked[self._take()] = node
        if _IS_NAME(self._peek()):
            features[NAME] = self._atom_or_variable(self._take())
        elif self._peek() != "[":
            raise self._unexpected("a category or a word in quotes")
        if self._accept("["):
            self._read_inside(features)
        if self._accept("/"):
            features[SLASH] = self.category()
        self._depth -= 1
        return node

    def expect(self, token: str, what: str) -> None:
        """Pass over a token that must come next."""
        if not self._accept(token):
            raise self._unexpected(what)

    def _find_lone_variables(self) -> None:
        """Note the variables used once in a rule, unless a child shares them with the parent."""
        in_parent = Counter(token for token in self._tokens[: self._at] if token[:1] == "?")
        rows = [in_parent.copy()]
        for token in self._tokens[self._at :]:
            if token == "|":
                rows.append(in_parent.copy())
            elif token[:1] == "?":
                rows[-1][token] += 1
        shared = {name for row in rows for name in in_parent if row[name] > 1}
        self.lone = {
            name: None for row in rows for name in row if row[name] == 1 and name not in shared
        }

    def _read_inside(self, features: dict[str, Value]) -> None:
        first, second = self._peek(), self._peek(1)
        is_list = not features and second not in ("=", "->") and first[:1] not in "+-*]"
        if first[:1].isdigit() and features and second in (".", "]"):
            raise InputError("a feature grammar takes no weights")
        while not self._accept("]"):
            name, value = (str(len(features)), self.value()) if is_list else self._feature()
            if name in features:
                raise InputError(f"the feature {name} is given twice")
            features[name] = value
            if not is_list:
                self.features.append(
                    (name, value if isinstance(value, str) and value not in (TRUE, FALSE) else None)
                )
            if self._peek() != "]":
                self.expect(",", "a comma or ]")
        if is_list:
            features[LENGTH] = str(len(features))

    def _feature(self) -> tuple[str, Value]:
        is_true = self._accept("+")
        if self._accept("*") and self._peek() in _SPECIAL:
            name = _SPECIAL[self._take()]
            self.expect("*", "*")
        elif _IS_NAME(self._peek()):
            name = self._take()
        else:
            raise self._unexpected("a feature, such as NUM=sg or +AUX, or ]")
        if is_true or name[0] == "-":
            return (name, TRUE) if is_true else (name[1:], FALSE)
        if self._peek() != "->":
            self.expect("=", f"= and a value for {name}")
        return name, self.category() if name == SLASH else self.value()

    def value(self) -> Value:
        """An atom, a variable, a structure, or the mark of one."""
        token = self._peek()
        if self._accept("->"):
            if self._peek() not in self._marked:
                raise self._unexpected("a mark, such as (1), from earlier in this category")
            return self._marked[self._take()]
        if token == "<":
            raise InputError(
                "lambda semantics, such as SEM=<\\x.dog(x)>, are not supported; "
                "remove those features to parse by the others"
            )
        if token in ("(", "{"):
            raise InputError("tuples and sets, such as SEM=(?a + ?b), are not supported as values")
        if len(token) > 1 and token[0] in "'\"":
            return self._take()[1:-1]
        if token[:1] in ("[", "(") or self._peek(1) == "[":
            return self.category()
        if not _IS_NAME(token):
            raise self._unexpected("a value")
        return _BOOLEANS.get(self._take()) or self._atom_or_variable(token)

    def _atom_or_variable(self, token: str) -> Value:
        return self._variables.setdefault(token, Node()) if token[0] == "?" else token

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead]

    def _take(self) -> str:
        self._at += 1
        return self._tokens[self._at - 1]

    def _accept(self, token: str) -> bool:
        is_next = self._tokens[self._at] == token
        self._at += is_next
        return is_next

    def _unexpected(self, what: str) -> InputError:
        if not self._peek():
            return InputError(f"expected {what}, but the line ends")
        rest = self._line[list(_TOKEN.finditer(self._line))[self._at].start() :]
        if rest[0] in "‘’“”" or self._peek() in ("'", '"'):
            return statements.stray(rest)
        return InputError(f"expected {what}, but found {quoted(rest)}")

"""Read a pattern, by recursive descent.

pattern   = tree { ("|" | "||" | a new line) tree }
tree      = node [ any ]
node      = "(" tree ")" | ["!"] ["@"] (labels { group } | "~" name) ["=" name] | "=" name
any       = all { "|" all }
all       = one { ["&"] one }
one       = "!" one | "?" one | "[" any "]" | "(" any ")" | relation node
          | "<..." "{" [ tree { ";" tree } ] "}"
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.query import conditions as c
from pcfg_tool.query.conditions import AllOf, AnyOf, Condition, Not, Related, Relation
from pcfg_tool.query.labels import Description, Reading
from pcfg_tool.query.relations import CHAINS, RELATIONS, numbered
from pcfg_tool.query.tokens import Token, fault, tokens_of

if TYPE_CHECKING:
    from pcfg_tool.regexes import Regex

_DEEPEST = 100
_RELATION = ("relation", "numbered")
_LABEL = ("word", "expression")
_SPECIAL = ("__", "_ROOT_")


class PatternReader:
    """Reads `text`, which may come from a `file`, into `condition`. InputError if it is bad."""

    def __init__(
        self, text: str, ignores_case: bool, file: str | None, warn: Callable[[str], None]
    ) -> None:
        self.names: dict[str, None] = {}  # in the order in which they are given
        self.awaited: dict[str, int] = {}  # where each name or variable is last referred to
        self.is_plain = True  # no node depends on what an earlier one was given
        self.variables: set[str] = set()
        self.lines: list[str] = []  # the patterns that new lines part
        self._text, self._ignores_case, self._file, self._warn = text, ignores_case, file, warn
        self._tokens, self._at = tokens_of(text), 0
        self._known: set[str] = set()  # the names and variables that may be bound at this point
        self._depth = self._negations = 0
        self.condition = self._pattern()

    # Patterns and relations

    def _pattern(self) -> Condition:
        if self._next.kind == "end":
            raise InputError("the pattern is empty; one is, for example, 'NP < PP'", self._file)
        first, trees = self._at, [self._tree()]
        while self._next.kind != "end":
            is_new_line = "\n" in self._text[self._latest_end : self._next.start]
            follows_label = self._at > 1 and self._tokens[self._at - 2].kind in _RELATION
            if not (bar := self._take("||", "|")):
                if not is_new_line:
                    self._expected("a relation such as < or $+")
                self.lines.append(self._since(first))
                first = self._at
            self._known, start = set(), self._at
            trees.append(self._tree())
            if bar and bar.kind == "|" and follows_label and self._at == start + 1:
                alone = quoted(self._since(start))
                self._warn(f"{alone} is a pattern of its own; a list of labels has no spaces: A|B")
        self.lines.append(self._since(first))
        return AnyOf(trees) if trees[1:] else trees[0]

    def _tree(self) -> Condition:
        parts = self._node()
        if self._sees_relation():
            parts.append((self._any(), self._latest_end))
        return _all_of(parts)

    def _any(self) -> Condition:
        before = set(self._known)
        choices, known = [self._all()], self._known
        while self._next.kind in ("|", "||") and self._sees_relation(1):
            self._at, self._known = self._at + 1, set(before)
            choices.append(self._all())
            known |= self._known
        self._known = known
        return AnyOf(choices) if choices[1:] else choices[0]

    def _all(self) -> Condition:
        parts = [(self._one(), self._latest_end)]
        while self._take("&") or self._sees_relation():
            parts.append((self._one(), self._latest_end))
        return _all_of(parts)

    def _one(self) -> Condition:
        if not (prefix := self._take("!", "?", "[", "(")):
            return self._related()
        with self._nested():
            if prefix.kind in "[(":
                inner = self._any()
                self._close(prefix)
                return inner
            if {prefix.kind, self._next.kind} == {"!", "?"}:
                self._fail("a relation cannot be both negated and optional")
            if prefix.kind == "?":
                return c.Maybe(self._one())
            self._negations += 1
            inner = self._one()
            self._negations -= 1
            return Not(inner)

    def _related(self) -> Condition:
        token = self._take(*_RELATION) or self._expected("a relation such as < or $+")
        if token.text == "<...":
            return self._children()
        if token.kind == "numbered":
            symbol = token.text.rstrip("-0123456789")
            if not (nth := int(token.text[len(symbol) :][:20])):
                self._fail("children and leaves are counted from 1", token)
            relation = Relation(numbered(symbol.strip(), nth))
        elif token.text in CHAINS:
            relation = Relation(RELATIONS[CHAINS[token.text]], self._chain(token))
        else:
            relation = Relation(RELATIONS[token.text])
        leaf = [(c.IsLeaf(), token.end)] if token.text == "<<<" else []
        return Related(relation, _all_of([*leaf, *self._node()]))

    def _chain(self, relation: Token) -> Condition:
        """What a chain may pass: in brackets of either kind, or a bare regular expression."""
        opening, reading = self._take("(", "["), self._reading()
        if not opening and self._next.kind != "expression":
            self._expected(f"a label in brackets: {relation.text}(VP)")
        passed, _ = self._labels(reading)
        if opening:
            self._close(opening)
        return passed

    def _children(self) -> Condition:
        opening = self._take("{") or self._expected("children in braces: <... { DT ; NN }")
        parts: list[tuple[Condition, int]] = []
        with self._nested():
            while self._take(";") if parts else self._next.kind != "}":
                child = Related(Relation(numbered("<", len(parts) + 1)), self._tree())
                parts.append((child, self._latest_end))
        self._close(opening)
        one_more = Related(Relation(numbered("<", len(parts) + 1)), AllOf())
        return AllOf([(Not(one_more), opening.end), *parts])

    # Nodes

    def _node(self) -> list[tuple[Condition, int]]:
        if opening := self._take("("):
            with self._nested():
                inner = self._tree()
            self._close(opening)
            return [(inner, self._latest_end)]
        reading = self._reading()
        if self._take("="):
            same = c.Same(self._reference())
            return [(Not(same) if reading.is_negated else same, self._latest_end)]
        if self._take("~"):
            parts = [(c.Alike(self._reference(), reading), self._latest_end)]
            return parts + self._name()
        labelled, description = self._labels(reading)
        return [(labelled, self._latest_end), *self._groups(description), *self._name()]

    def _reading(self) -> Reading:
        return Reading(bool(self._take("!")), bool(self._take("@")), self._ignores_case)

    def _labels(self, reading: Reading) -> tuple[Condition, Description]:
        found = [self._take(*_LABEL) or self._no_node()]
        while self._sees_another_label():
            found.append(self._tokens[self._at + 1])
            self._at += 2
        words = [token for token in found if token.kind == "word"]
        for word in words:
            if word.text[0] in "0123456789":
                self._fail(f"a label cannot start with a digit; write /^{word.text}$/", word)
            if word.text in _SPECIAL and found[1:]:
                self._fail(f"{word.text} stands alone, not in a list of labels", word)
        expressions = [self._expression(token) for token in found if token.kind != "word"]
        description = Description([word.text for word in words], expressions, reading)
        if found[0].text not in _SPECIAL:
            return c.Labelled(description), description
        special = AllOf() if found[0].text == "__" else c.IsRoot()
        return Not(special) if reading.is_negated else special, description

    def _expression(self, token: Token) -> "Regex":
        from pcfg_tool.query.expressions import compiled

        try:
            return compiled(token.text[1:-1], self._ignores_case)
        except ValueError as error:
            self._fail(f"in this regular expression: {error}", token)

    def _groups(self, description: Description) -> Iterator[tuple[Condition, int]]:
        while token := self._take("group"):
            group = int(token.text[1:-1].strip()[:20])
            if group > min((e.groups for e in description.expressions), default=-1):
                self._fail(f"there is no regular expression with a group {group} here", token)
            word = self._take("word") or self._expected("a variable's name")
            self.is_plain = False
            self.variables.add(word.text)
            self._mention(variable := "%" + word.text, word)
            yield c.Captured(description, group, variable), word.end

    def _name(self) -> list[tuple[Condition, int]]:
        if self._next.kind != "=" or "\n" in self._text[self._latest_end : self._next.start]:
            return []
        self._at += 1
        word = self._take("word") or self._expected("a name")
        if self._negations and word.text not in self._known:
            self._fail("a node under a negated relation cannot be given a name", word)
        self.names[word.text] = None
        self._mention(word.text, word)
        return [(c.Named(word.text), word.end)]

    def _mention(self, name: str, token: Token) -> None:
        if name in self._known:
            self.is_plain = False
            self.awaited[name] = token.start
        self._known.add(name)

    def _reference(self) -> str:
        word = self._take("word") or self._expected("a name")
        self.is_plain = False
        if word.text in self._known:
            self.awaited[word.text] = word.start
        else:
            self._warn(f"no earlier node is named {quoted(word.text)}, so no node fits there")
        return word.text

    # Tokens

    @property
    def _next(self) -> Token:
        return self._tokens[self._at]

    @property
    def _latest_end(self) -> int:
        return self._tokens[self._at - 1].end

    def _since(self, first: int) -> str:
        """The text from a token to the latest, on one line and with no comments."""
        text, end = "", self._tokens[first].start
        for token in self._tokens[first : self._at]:
            text, end = text + " " * (token.start > end) + token.text, token.end
        return text

    def _take(self, *kinds: str) -> Token | None:
        if (token := self._next).kind not in kinds:
            return None
        self._at += 1
        return token

    def _sees_relation(self, ahead: int = 0) -> bool:
        """Brackets and `!` may open a node as well."""
        while (kind := self._tokens[self._at + ahead].kind) in ("(", "!"):
            ahead += 1
        return kind in (*_RELATION, "[", "?")

    def _sees_another_label(self) -> bool:
        if self._next.kind != "|" or self._next.start != self._latest_end:
            return False
        label = self._tokens[self._at + 1]
        return label.kind in _LABEL and label.start == self._next.end

    def _close(self, opening: Token) -> None:
        closing = {"(": ")", "[": "]", "{": "}"}[opening.kind]
        if self._next.kind == "end":
            self._fail(f"this bracket has no closing {closing}", opening)
        if not self._take(closing):
            self._expected(f"a relation or {closing}")

    @contextmanager
    def _nested(self) -> Iterator[None]:
        self._depth += 1
        if self._depth > _DEEPEST:
            self._fail(f"it may be at most {_DEEPEST} levels deep")
        yield
        self._depth -= 1

    def _no_node(self) -> NoReturn:
        token, latest = self._next, self._tokens[max(self._at - 1, 0)]
        if self._at > 1 and latest.text == "$" and self._tokens[self._at - 2].end == latest.start:
            label = self._tokens[self._at - 2].text
            self._fail(rf"$ is a relation; for the label {label}$, write /^{label}\$$/", latest)
        if token.text in (".", ",", ":", "$", "#", "?", ";"):
            escaped = "\\" * (token.text in ".$?") + token.text
            self._fail(f"expected a node; for the label {token.text}, write /^{escaped}$/")
        self._expected("a node, such as NP, /^V/ or __")

    def _expected(self, what: str) -> NoReturn:
        if self._next.kind == "/":
            self._fail("this regular expression has no closing /")
        found = (
            "the pattern ends" if self._next.kind == "end" else "found " + quoted(self._next.text)
        )
        self._fail(f"expected {what}, but {found}")

    def _fail(self, cause: str, token: Token | None = None) -> NoReturn:
        raise fault(cause, self._text, (token or self._next).start, self._file)


def _all_of(parts: list[tuple[Condition, int]]) -> Condition:
    """One flat conjunction."""
    flat = [p for part in parts for p in (part[0].parts if type(part[0]) is AllOf else [part])]
    return flat[0][0] if len(flat) == 1 else AllOf(flat)

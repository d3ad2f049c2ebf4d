"""Read an operation, by recursive descent.

operation = "if" ["not"] "exists" name operation | "[" operation "]" { "[" operation "]" }
          | a keyword and its arguments, as in `_FORMS`
tree      = "(" label { tree } ")" | label, where a label may end in `=name` and, at a leaf, in `@`
"""

import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NoReturn

from pcfg_tool.errors import listed, quoted
from pcfg_tool.query.editing import operations as op
from pcfg_tool.query.editing.operations import Operation, Path, Position, Site, Template
from pcfg_tool.query.tokens import fault
from pcfg_tool.trees import Tree

_FORMS = {
    "delete": "NAME...",
    "prune": "NAME...",
    "excise": "TOP BOTTOM",
    "relabel": "NAME LABEL",
    "insert": "NAME|TREE POSITION",
    "move": "NAME POSITION",
    "moveprune": "NAME POSITION",
    "replace": "NAME NAME|TREE...",
    "createSubtree": "LABEL|TREE FIRST [LAST]",
    "adjoin": "TREE NAME",
    "adjoinH": "TREE NAME",
    "adjoinF": "TREE NAME",
    "coindex": "NAME...",
}
OPENING = rf"\s*(?:\[\s*)*(?:{'|'.join(_FORMS)}|if)\s"  # how an operation starts
_ON_NAMES = {"delete": op.delete, "prune": op.prune, "coindex": op.coindex}
_ADJOINING = {"adjoin": op.adjoin, "adjoinH": op.adjoin_to_head, "adjoinF": op.adjoin_to_foot}
_WORD = r"[^\s()\[\]]+"
_NAME = r"[^\s()\[\]@!#%&=?><~.,$:{};|/0-9][^\s()\[\]@!#%&=?><~.,$:/]*(?![^\s()\[\]$>])"
_SLASHED, _END = r"/((?:\\.|[^/\\])*)/", r"(?=\s*(?:\]|$))"
_PIECE = r"\\(?P<escaped>.)|(?P<sign>[$=%])\{(?P<name>[\w-]+)\}|\$(?P<group>[0-9]+)|.[^\\$=%]*"
_DEEPEST = 100


class OperationReader:
    """Reads the operations for one pattern, which gives some names and variables."""

    def __init__(self, names: Collection[str], variables: Collection[str]) -> None:
        self._names, self._variables = list(names), variables
        self._text, self._at, self._form = "", 0, ""

    def read(self, text: str) -> Operation:
        """An operation, which may use the names that earlier ones gave. InputError if it is bad."""
        self._text, self._at, self._form = text, 0, ""
        operation = self._operation(0)
        if self._text[self._at :].strip():
            self._expected("the end")
        return operation

    def _operation(self, depth: int) -> Operation:
        self._check(depth)
        if condition := self._take(rf"if\s+(not\s+)?exists\s+({_WORD})"):
            self._names.append(condition[2])  # so that what depends on it may mention it
            at = len(self._names) - 1
            operation = self._operation(depth + 1)
            del self._names[at]
            return partial(op.if_exists, condition[2], not condition[1], operation)
        operations = []
        while self._take(r"\["):
            operations.append(self._operation(depth + 1))
            if not self._take(r"\]"):
                self._expected("]")
        return partial(op.in_turn, operations) if operations else self._simple()

    def _simple(self) -> Operation:
        if not (taken := self._take(rf"(?:{'|'.join(_FORMS)})\b")):
            self._form = ""
            self._expected(f"an operation: {', '.join(_FORMS)} or `if exists`")
        keyword = taken[0]
        self._form = f"; the form is `{keyword} {_FORMS[keyword]}`"
        if keyword in _ON_NAMES:
            return partial(_ON_NAMES[keyword], self._several(self._name))
        if keyword in _ADJOINING:
            return partial(_ADJOINING[keyword], self._auxiliary(keyword), self._name())
        if keyword == "excise":
            return partial(op.excise, self._name(), self._name())
        if keyword == "relabel":
            return partial(op.relabel, self._name(), self._new_label())
        if keyword == "insert":
            return partial(op.insert, self._source(), self._position())
        if keyword == "replace":
            name, first = self._name(), self._source()
            more = [] if self._is_at_end() else self._several(self._template)
            return partial(op.replace, name, [first, *more])
        if keyword == "createSubtree":
            template, name = self._auxiliary(keyword), self._name()
            last = name if self._is_at_end() else self._name()
            return partial(op.create_subtree, template, name, last)
        return partial(op.move, self._name(), self._position(), keyword == "moveprune")

    def _several(self, one: Callable[[], Any]) -> list[Any]:
        found = [one()]
        while not self._is_at_end():
            found.append(one())
        return found

    def _name(self) -> str:
        name = self._take(r"[^\s()\[\]$>]+") or self._expected("a node's name")
        return self._known(name[0], self._names, "node", name.start())

    def _known(self, name: str, names: Collection[str], kind: str, place: int) -> str:
        if name not in names:
            others = f"; there are {listed(list(dict.fromkeys(names)))}" if names else ""
            advice = f"; write NP={name} in the pattern" if kind == "node" else ""
            self._fail(f"no {kind} is named {quoted(name)}{others or advice}", place)
        return name

    def _position(self) -> Position:
        relation = self._take(r"\$[-+]|>-?[0-9]{1,9}") or self._expected("$+, $-, >1 or >-1")
        return Position(relation[0], self._name())

    # New labels

    def _new_label(self) -> Callable[[str, Site], str]:
        if fixed := self._take(_SLASHED + _END) or self._take(r"\|((?:\\.|[^|\\])*)\|" + _END):
            label = re.sub(r"\\(.)", r"\1", fixed[1])
        elif old := self._take(rf"{_SLASHED}\s+#?([0-9]+){_END}"):
            return self._substitution(rf"^.*?(?:{old[1]}).*$", f"${old[2]}", old.start())
        elif found := self._take(rf"{_SLASHED}((?:\\.|[^\\])*?)/{_END}"):
            return self._substitution(found[1], found[2], found.start())
        else:
            forms = "a label, /label/ or /expression/replacement/"
            label = (self._take(f"(?!/){_WORD}") or self._expected(forms))[0]
        if not label:
            self._fail("a label cannot be empty; `prune` and `excise` remove nodes", self._at - 2)
        return lambda old, site: label

    def _substitution(self, expression: str, text: str, place: int) -> Callable[[str, Site], str]:
        from pcfg_tool.query.expressions import compiled

        try:
            regex = compiled(expression)
        except ValueError as error:
            self._fail(f"in this regular expression: {error}", place)
        pieces: list[tuple[str, str | int]] = []
        for piece in re.finditer(_PIECE, text):
            if digits := piece["group"]:  # as in Java, as many digits as name a group
                size = max(n for n in (1, 2, 3) if n == 1 or int(digits[:n]) <= regex.groups)
                if int(digits[:size]) > regex.groups:
                    self._fail(f"this regular expression has no group {digits[0]}", place)
                pieces += [("$", int(digits[:size])), ("", digits[size:])]
            elif sign := piece["sign"]:
                kind, names = {
                    "$": ("group", regex.group_names),
                    "=": ("node", self._names),
                    "%": ("variable", self._variables),
                }[sign]
                pieces.append((sign, self._known(piece["name"], names, kind, place)))
            else:
                pieces.append(("", piece["escaped"] or piece[0]))
        return partial(op.substituted, regex, pieces)

    # Trees

    def _source(self) -> str | Template:
        """What could be a name is one; a lone word is written `(word)`."""
        return self._name() if self._sees(_NAME) else self._template()

    def _auxiliary(self, keyword: str) -> Template:
        start = self._skip_spaces()
        template = self._template(may_lack_label=keyword == "adjoinF")
        is_label = keyword == "createSubtree" and isinstance(template.item, str)
        if template.foot is None and not is_label:
            self._fail("this tree needs a foot: a leaf that ends in @, as in (NP NN@)", start)
        return template

    def _template(self, may_lack_label: bool = False) -> Template:
        names: dict[str, Path] = {}
        feet: list[Path] = []

        def tree(path: Path) -> Tree | str:
            self._check(len(path))
            start, is_open = self._skip_spaces(), self._take(r"\(")
            atom = self._take(r"[^\s()]+" if path or is_open else _WORD) or self._expected(
                "a label"
            )
            children: list[Tree | str] = []
            while is_open and not self._take(r"\)"):
                if not self._text[self._at :].strip():
                    self._fail("this bracket has no closing )", start)
                children.append(tree((*path, len(children))))
            label, name, is_foot = _parts(atom[0], is_leaf=not children)
            if is_foot and feet:
                self._fail(r"a tree has only one foot; write \@ for the sign itself", start)
            if not (label or (is_foot and may_lack_label)):
                self._fail(r"this node needs a label; write \@ and \= for those signs", start)
            feet.extend([path] * is_foot)
            names.update({name: path} if name else {})
            return Tree(label, children) if children else label

        item = tree(())
        self._names += names
        return Template(item, names, feet[0] if feet else None)

    # Tokens

    def _skip_spaces(self) -> int:
        self._at = len(self._text) - len(self._text[self._at :].lstrip())
        return self._at

    def _sees(self, expression: str) -> re.Match[str] | None:
        return re.compile(expression).match(self._text, self._skip_spaces())

    def _take(self, expression: str) -> re.Match[str] | None:
        if found := self._sees(expression):
            self._at = found.end()
        return found

    def _is_at_end(self) -> bool:
        return bool(self._sees(_END))

    def _check(self, depth: int) -> None:
        if depth > _DEEPEST:
            self._fail(f"it may be at most {_DEEPEST} levels deep", self._at)

    def _expected(self, what: str) -> NoReturn:
        rest = self._text[self._skip_spaces() :].split()
        found = f"found {quoted(rest[0])}" if rest else "the operation ends"
        self._fail(f"expected {what}, but {found}{self._form}", self._at)

    def _fail(self, cause: str, place: int) -> NoReturn:
        raise fault(cause, self._text, place, None, "operation")


def _parts(atom: str, is_leaf: bool) -> tuple[str, str, bool]:
    """A template's label without its escapes, its name, and whether it is the foot."""
    signs, name = re.findall(r"\\[@=\\]|.", atom), ""
    is_foot = is_leaf and signs[-1] == "@"
    del signs[len(signs) - is_foot :]
    if "=" in signs[:-1] and signs[-1] != "=":
        at = len(signs) - 1 - signs[::-1].index("=")
        signs, name = signs[:at], "".join(signs[at + 1 :])
    if is_leaf and not is_foot and signs[-1:] == ["@"]:
        signs, is_foot = signs[:-1], True
    return "".join(sign[-1] for sign in signs), name, is_foot

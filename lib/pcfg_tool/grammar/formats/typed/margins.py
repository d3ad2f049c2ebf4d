"""Take away what stands around a rule on a slide: comments, and its name; and part rules."""

import re

from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.grammar.formats.typed.statements import ARROW, NUMBER, PATTERN, WORD

_KEPT = rf"""(?<!\w)'[^']*'(?!\w)|"[^"]*"|(?<!\S){PATTERN}|(?:->|→|\|)\s*//\s*(?=\||$)"""
_COMMENT = r"(?P<rest>(?<!\S)//.*|(?<=[\w'\"\]])//\s.*)|(?<!\S)(?P<part>/\*.*?\*/|\(\*\s.*?\s\*\))"
_BLOCK = r"(?m)^[ \t]*/\*(?:(?!\*/)(?s:.))*\*/[ \t]*$"
_PARENT = rf"""[\w<][^\s'"[(]*?'*(?:\[[^'"]*?\]\S*?|\([^()]*\))?[ \t]*(?:{ARROW})"""
_NAME = r"(?:[Rr]ule[ \t]+)?(?:\{[^{}\n]*\}|[([]?\w[\w.'-]*[])]?:?)"
_NAMED = rf"\n[ \t]*({_NAME})[ \t]+(?=(?:-?{NUMBER}[ \t]+)?{_PARENT})"
_NAME_AFTER = r"\s\(([A-Za-z]*)([0-9]+)\)\s*$"
_HEADED = rf"(?m)^[ \t]*\w+\([^()\n]+\)[ \t]*(?:{ARROW})"


def without_comments(text: str) -> str:
    """The text without `// …`, `/* … */`, `(* … *)` and lines of `% …`. No line moves."""
    if "/*" in text:
        text = re.sub(_BLOCK, lambda found: "#" + "\n#" * found[0].count("\n"), text)
    if "%" in text and re.search(r"\n[ \t]*%[% \t]", f"\n{text}"):
        text, lines = re.subn(rf"(?m)^[ \t]*%(?:%|[ \t]+(?!start\b|{ARROW})).*", "#", text)
        text = re.sub(rf"({WORD})|[ \t]%+[ \t].*", r"\1", text) if lines else text
    if not ("//" in text or "/*" in text or "(*" in text) or "\n// ->" in f"\n{text}":
        return text
    token = rf"{_COMMENT}|{_KEPT}|(?<!\S)#(?!\s*[-−]?[0-9]).*"
    return "\n".join(
        re.sub(token, _uncommented, line)
        if ("//" in line or "/*" in line or "(*" in line) and line[0] != "#"
        else line
        for line in text.split("\n")
    )


def _uncommented(found: re.Match[str]) -> str:
    if not found.lastgroup:
        return found[0]
    if not found.string[: found.start()].strip() and found.end() == len(found.string):
        return "#"  # a blank line would end a rule that goes on
    number = re.fullmatch(rf"//\s*([+−-]?{NUMBER})\s*", found[0])
    return f" # {number[1]}" if number else ""  # it may be the weight


def one_rule_a_line(text: str) -> tuple[str, list[int]]:
    """Part `S -> A B, A -> a` and columns of rules. Also give each line's old number."""
    if not (re.search("->.*->", text) or re.search("→.*→", text)):
        return text, []
    gap = r"(?P<gap>[ \t]*[,;][ \t]*|[ \t]*\t|[ \t]{2,})(?=\w[\w'-]*[ \t]*(?:->|→)(?!\([0-9]))"
    token = re.compile(rf"{_KEPT}|(?<!\S)#(?!\s*[0-9]).*|\[[^]]*\]|{gap}")

    def parted(found: re.Match[str]) -> str:
        is_after_rule = found["gap"] and re.search(ARROW, found.string[: found.start()])
        return "\n" if is_after_rule else found[0]

    lines = [
        token.sub(parted, line) if line.count("->") + line.count("→") > 1 else line
        for line in text.split("\n")
    ]
    numbers = [number for number, line in enumerate(lines, 1) for _ in line.split("\n")]
    return "\n".join(lines), numbers if len(numbers) > len(lines) else []


def without_names(text: str, conventions: Conventions) -> str:
    """`s1 S -> NP VP`, `R1: S -> NP VP` and `S -> NP VP (R1)` become `S -> NP VP`."""
    may_have_names = re.search(r"\n[ \t]*[^\s#|%]++[ \t]++(?:[\w<{]|-[0-9])", "\n" + text)
    names = re.findall(_NAMED, "\n" + text) if may_have_names else []
    if not (names or (")" in text and re.search(r"(?m)\)(?<=[0-9]\))[ \t]*$", text))):
        return text
    rules = [line for line in text.split("\n") if "#" not in line[:1] and re.search(ARROW, line)]
    parents = {re.split(rf"\s*(?:{ARROW})", line)[0].strip().rpartition(" ")[2] for line in rules}
    is_on_all = len(set(names)) == len(rules) > 1

    def is_name(name: str) -> bool:
        if name in parents or re.fullmatch(rf"\[?{NUMBER}\]?:?|\([0-9]*\.[0-9]+\)", name):
            return False
        return is_on_all or bool(re.search(r"[0-9]|[].:)}]$|^[Rr]ule\b", name))

    if names:
        text = re.sub(_NAMED, lambda found: "\n" if is_name(found[1]) else found[0], "\n" + text)[
            1:
        ]
    marks = [found for line in rules if (found := re.search(_NAME_AFTER, line))]
    are_names = len({mark[0].strip() for mark in marks}) == len(rules) > 2 and all(
        mark[1] + mark[2] not in parents if mark[1] else int(mark[2]) == place
        for place, mark in enumerate(marks, 1)
    )
    if are_names and (marks[0][1] or not conventions.promise_numbers):
        text = re.sub(r"(?m)[ \t]\([A-Za-z]*[0-9]+\)[ \t]*$", "", text)
    return text


def with_tight_heads(text: str) -> str:
    """`S(saw, V) →₂ NP(dog, N) …` loses the spaces in its labels, and the head child's number."""
    if "(" not in text or not re.search(_HEADED, text):
        return text
    text = re.sub(rf"(?<=\))([ \t]*(?:{ARROW}))_?[0-9₁-₉](?=[ \t])", r"\1", text)
    return re.sub(r"(?<=\w)\([^()\n>→]+\)", lambda found: "".join(found[0].split()), text)

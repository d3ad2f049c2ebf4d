"""Find the weights that stand in no square brackets: before a rule, or after it."""

import math
import re
from collections.abc import Container

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.grammar.formats.numbers import parse_number
from pcfg_tool.grammar.formats.typed.statements import (
    ARROW,
    NUMBER,
    Alternative,
    Doubt,
    LineError,
    without_comment,
    without_terminals,
)

_SIGNED = rf"[+-]?{NUMBER}"
_MARKED = rf"(?:(?P<hash>#)|[,:;]\s|@|//|×|\s(?:[pP]|count|score)\s*[=:])\s*(?P<weight>{_SIGNED})$"
_LEADING = rf"(?P<weight>{_SIGNED}|\[{_SIGNED}\]):?\s+(?=\S+?\s*(?:{ARROW}))(?!{ARROW})"
_ITEM_MARK = rf"(?m)^[ \t]*(?:[0-9]+[.)]|\([0-9]+\)|[•*-])[ \t]+(?=[\w<]\S*?[ \t]*(?:{ARROW}))"
_FUNCTION = r"(?:(?:log[0-9₂]*|ln) ?)?(?:[PpqCcsw#]|Pr|[Cc]ount|[Ss]core)"
_EQUATION = rf"(?m)^[ \t]*{_FUNCTION}\((.+(?:{ARROW}).*)\)[ \t]*=[ \t]*({_SIGNED})[ \t]*$"
_ROUND = rf"\(\s*(?:[pP]\s*=\s*)?({_SIGNED})\s*\)(?=\s*(?:\||#|$))"
_AFTER_HASH = rf"#[ \t]*({_SIGNED})(?![^\s|])"
_ENDS_RULE = r"(?=[ \t]*(?:[])|#]|$))"


def weight_of(text: str) -> float:
    """A rule's number, which may also be a fraction or a percentage."""
    above, slash, below = text.replace("%", "/100").partition("/")
    if not slash:
        return parse_number(text)
    if not (divisor := parse_number(below.strip())):
        raise InputError(f"the weight {text} divides by zero")
    if (dividend := parse_number(above.strip())) and not abs(dividend / divisor) > 1e-300:
        raise InputError(f"the fraction {text} is too small; write it as a power, such as 1e-400")
    return dividend / divisor


def with_plain_numbers(text: str, conventions: Conventions) -> str:
    """The text with a typeset minus as `-`, and without a score's plus or a count's commas."""
    if "−" in text or "–" in text:
        # `N -> −1` has a word, unless numbers are promised.
        before = r"[\s(:=#[]" if conventions.promise_numbers else r"[^\s>→|][ \t]|[ \t]{2}|[(=#[]"
        text = re.sub(rf"(?m)(^|{before})[−–] ?(?=(?:{NUMBER}|∞|inf){_ENDS_RULE})", r"\1-", text)
        text = re.sub(rf"(?m)^([ \t]*\[?)[−–](?={NUMBER}\]?:?\s)", r"\1-", text)
        text = re.sub(rf"(?m)(?<=[0-9][eE])[−–](?=[0-9]+{_ENDS_RULE})", "-", text)
    if conventions.log_base:
        text = re.sub(rf"(?m)(?<=[\s([])-(?:∞|inf){_ENDS_RULE}", "-1e999", text)
        text = re.sub(rf"(?m)(?<=\s)- (?={NUMBER}{_ENDS_RULE})", "-", text)
        text = re.sub(rf"(?m)(?<=\s)\+(?={NUMBER}{_ENDS_RULE})", "", text)
    if conventions.counts:
        thousands = r"(?<![\w.,'\"])[1-9][0-9]{0,2}(?:,[0-9]{3})+"
        shape = rf"(?m)^[ \t]*{thousands}(?=\s)|{thousands}{_ENDS_RULE}"
        text = re.sub(shape, lambda found: found[0].replace(",", ""), text)
    return text


def in_brackets(text: str, doubt: Doubt, conventions: Conventions) -> str:
    """Each line, with `0.5 A -> B`, `A -> B # 0.5` and the like as `A -> B [0.5]`."""
    is_sure = conventions.promise_numbers
    if "•" in text or re.search(r"\n[ \t]*[0-9(*-]", "\n" + text):
        text = re.sub(_ITEM_MARK, "", text)
    if is_sure and not re.search(rf"(?m)^[ \t]*[^#%\s](?!.*{_AFTER_HASH})", text):
        text = re.sub(rf"(?<=\S)[ \t]*{_AFTER_HASH}(?=[ \t]*(?:\||$))", r" [\1]", text, flags=re.M)
        text = re.sub(rf"(?<=\S)[ \t]*{_AFTER_HASH}", r" [\1] #", text)
    if "(" in text and "=" in text:
        text = re.sub(_EQUATION, r"\1 [\2]", text)
    in_round = rf"\s{_ROUND}" if is_sure else r"\([ pP=]*(?:-?[0-9]*[.,/]|-)[0-9]+ *\)"
    has_round = "(" in text and re.search(in_round, text, re.MULTILINE)
    first = re.search(r"(?m)^[ \t]*([^#%\s].*)", text)
    is_leading = bool(first and first[1][0] in "0123456789.[+-" and re.match(_LEADING, first[1]))
    ends = re.finditer(r"(?m)[#,:;@/=×][ \t]*[+-]?\.?[0-9][0-9.,eE/%+-]*[ \t]*$", text)
    has_marked = any(text[text.rfind("\n", 0, end.start()) + 1] != "#" for end in ends)
    if not (has_round or is_leading or has_marked):
        return text
    lines = [line.strip() for line in text.split("\n")]
    rules = [at for at, line in enumerate(lines) if line and line[0] not in "#%"]
    if has_round:
        for at in rules:
            if re.search(_ROUND, without_terminals(lines[at])):
                lines[at] = re.sub(_ROUND, r" [\1]", lines[at])
    elif is_leading:
        _move_leading(lines, rules, is_sure)
    elif not any(_has_weight_in_brackets(lines[at]) for at in rules):
        _move_marked(lines, rules, doubt, is_sure)
    return "\n".join(lines)


def _has_weight_in_brackets(line: str) -> bool:
    return "[" in line and bool(re.search(rf"\[\s*{_SIGNED}\s*\]", without_terminals(line)))


def _move_leading(lines: list[str], rules: list[int], is_sure: bool) -> None:
    weights = []
    for at in rules:
        if not (found := re.match(_LEADING, lines[at])):
            raise LineError(at + 1, f"a weight is missing: line {rules[0] + 1} begins with one")
        rule = without_comment(lines[at][found.end() :])
        if _has_alternatives(rule):
            raise LineError(at + 1, "one weight for several alternatives; give each its own line")
        weights.append(found["weight"].strip("[]"))
        lines[at] = f"{rule} [{weights[-1]}]"
    if _counts_up(weights) and not is_sure:
        raise LineError(
            rules[0] + 1,
            "the first numbers may be weights, or may number the rules; "
            "write weights as `1.0`, and rules' numbers as `1.`",
        )


def _move_marked(lines: list[str], rules: list[int], doubt: Doubt, is_sure: bool) -> None:
    """A mark such as `#` sets off a weight if every rule has one."""
    marked = {}
    for at in rules:
        found = re.search(_MARKED, lines[at])
        if found and len(without_comment(lines[at])) >= found.start():
            marked[at] = found
    weights = [found["weight"] for found in marked.values()]
    odd = [at for at in rules if at not in marked or _has_alternatives(lines[at])]
    if not odd and (is_sure or not _counts_up(weights)):
        for at, found in marked.items():
            lines[at] = f"{lines[at][: found.start()]} [{found['weight']}]"
        return
    comments = [at for at, found in marked.items() if found["hash"]]
    if comments and is_sure:
        raise LineError(
            odd[0] + 1, f"a rule has no number of its own, as line {comments[0] + 1} has"
        )
    if 2 * len(comments) >= len(rules) > 0 or any("." in marked[at]["weight"] for at in comments):
        why = f"a rule on line {odd[0] + 1} has none of its own" if odd else "they count upwards"
        doubt(
            comments[0] + 1,
            f"the numbers after # may be weights or comments; they are taken as comments, as {why}",
        )


def _has_alternatives(line: str) -> bool:
    return bool(re.search(r"\|(?!<)", re.sub(r"^\||\(.*?\)|\{.*?\}", "", without_terminals(line))))


def _counts_up(numbers: list[str]) -> bool:
    return len(numbers) > 2 and numbers == [str(at + 1) for at in range(len(numbers))]


def with_last_numbers(
    rules: list[Alternative],
    numbers: Container[object],
    may_be_words: bool,
    doubt: Doubt,
    conventions: Conventions,
) -> list[Alternative]:
    """With the last of each rule's children as its weight, if those `numbers` are weights."""
    ending = [rule for rule in rules if rule.children and rule.children[-1] in numbers]
    is_sure = conventions.promise_numbers and all(rule.weight is None for rule in rules)
    is_sure &= not conventions.counts or len(ending) == len(rules)
    if not (ending and (is_sure or _are_weights(rules, ending, numbers, may_be_words, doubt))):
        return rules
    weighted = {}
    for rule in ending:
        try:
            weight = weight_of(str(rule.children[-1]))
        except InputError as error:
            raise LineError(rule.line, error.cause) from None
        weighted[rule] = rule._replace(children=rule.children[:-1], weight=weight)
    return [weighted.get(rule, rule) for rule in rules]


def _are_weights(
    rules: list[Alternative],
    ending: list[Alternative],
    numbers: Container[object],
    may_be_words: bool,
    doubt: Doubt,
) -> bool:
    ending = [rule for rule in ending if rule.weight is None]
    decimals = [rule for rule in ending if not str(rule.children[-1]).isdigit()]
    is_on_all = len(ending) == len(rules)
    if not may_be_words:
        return is_on_all or bool(decimals)
    if all(len(rule.children) == 1 for rule in ending):  # as in `Digit -> 0 | 1`
        return False
    if is_on_all and any(len(rule.children) > 1 for rule in decimals):
        return True
    numbered = set(ending)
    parents = {rule.parent for rule in ending}
    lacking = [rule for rule in rules if rule.parent in parents and rule not in numbered]
    is_repeated = len({(rule.parent, rule.children[:-1]) for rule in numbered}) < len(numbered)
    if not decimals and (lacking or is_repeated):
        return False
    if (is_on_all or decimals) and not lacking and _sum_to_one(ending):
        return True
    first = (decimals or ending)[0]
    both = f"the last number, {first.children[-1]}, may be the rule's weight or a word"
    remedy = "put weights in brackets, as in [1], or words in quotes"
    stands_elsewhere = any(c in numbers for rule in rules for c in rule.children[:-1])
    if is_on_all and not stands_elsewhere and all(len(rule.children) > 1 for rule in rules):
        doubt(first.line, f"{both}; it is taken as the weight. To be sure, {remedy}")
        return True
    if others := lacking or [rule for rule in rules if rule not in numbered]:
        both += f", as a rule on line {others[0].line} ends in none"
    raise LineError(first.line, f"{both}; {remedy}")


def _sum_to_one(rules: list[Alternative]) -> bool:
    sums: dict[str, float] = {}
    for rule in rules:
        try:
            weight = weight_of(str(rule.children[-1]))
        except InputError:
            return False
        sums[rule.parent] = sums.get(rule.parent, 0.0) + weight
    return all(math.isclose(total, 1, abs_tol=0.02) for total in sums.values())

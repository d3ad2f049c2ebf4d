"""Tell the signs of `(Det) Adj* N` from the words of `E + T` and `( E )`.

Among quoted words, a sign is never a word. Elsewhere, one that touches a symbol marks a part, and
one that stands apart is a word, unless it brackets a choice or is `{ }` or `[ ]`.
"""

from collections.abc import Callable, Iterator
from itertools import takewhile

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.formats.typed.lexer import BAR, Part, Sign
from pcfg_tool.grammar.rules import Word

CLOSERS = {"(": ")", "[": "]", "{": "}"}
_MEANINGS = {
    "(": "enclose an optional part",
    "[": "enclose an optional part",
    "{": "enclose a repeated part",
    "*": "repeat what is before it",
    "+": "repeat what is before it",
    "?": "make what is before it optional",
}
_TO_BE_SURE = (
    "if it is a word, put it in quotes, and all other words too; "
    "if a sign, write it as in `(Det) Adj* N`"
)


def word_places(parts: list[Part], has_quotes: bool, warn: Callable[[str], None]) -> set[int]:
    """The places of the signs that are words. All other brackets pair up."""
    signs = {at: part for at, part in enumerate(parts) if isinstance(part, Sign) and part != BAR}
    words = set(signs)
    for first, last in _pairs(signs):
        if _encloses_a_part(parts, first, last, has_quotes, warn):
            words -= {first, last}
    for at, sign in signs.items():
        if sign.text in "*+?" and at and parts[at - 1] != BAR:
            follows_sign = at - 1 in signs and (at - 1 in words or signs[at - 1].text in CLOSERS)
            if not follows_sign and _is_suffix(sign, parts[at + 1 : at + 2], has_quotes, warn):
                words.remove(at)
    for at in sorted(words) if has_quotes else ():
        text = signs[at].text
        why = "is never closed" if text in CLOSERS else "has nothing to go with"
        raise InputError(f"the {text} {why}; if it is a word, put it in quotes")
    return words


def doubt_of_tight_signs(parent: str, parts: list[Part], words: set[int]) -> str:
    """A warning if, with no word quoted, a sign is likely not meant as one: `C++`, `S -> (S) S`."""
    signs = {
        at: part
        for at, part in enumerate(parts)
        if isinstance(part, Sign) and part != BAR and at not in words
    }
    for at, sign in signs.items():
        word = parts[at - 1] if at else None
        is_suffix = sign.text in "*+?"
        is_doubled = sign.after in tuple("*+?")
        if is_suffix and isinstance(word, Word) and (is_doubled or _is_spelled_with(parts, at)):
            whole = quoted(word.text + sign.text + sign.after * is_doubled)
            return f"in {whole}, {_both(sign, 'a sign')}"
    for first, last in _pairs(signs):
        inside = parts[first + 1 : last]
        if BAR in inside or signs[last].after in tuple("*+?"):
            continue
        others = [*_row(parts[:first][::-1]), *_row(parts[last + 1 :])]
        is_algebra = not others and any(
            isinstance(p, Word) and not p.text.isalnum() for p in inside
        )
        is_nested = parent in inside and (len(parent) == 1 or set(others) <= {parent})
        if is_algebra or is_nested:
            return _both(signs[first], "a sign")
    return ""


def _is_spelled_with(parts: list[Part], at: int) -> bool:
    """Whether a word and its sign may be one word: `A+` on its own, or a last `why?`."""
    word, sign = parts[at - 1], parts[at]
    assert isinstance(word, Word) and isinstance(sign, Sign)
    before, after = _row(parts[: at - 1][::-1]), _row(parts[at + 1 :])
    is_letter = len(word.text) == 1 and not word.text.isupper()
    return not (after or is_letter) and (sign.text == "?" or not before)


def _row(parts: list[Part]) -> list[Part]:
    """The symbols up to the end of an alternative."""
    row = takewhile(lambda part: part != BAR, parts)
    return [p for p in row if isinstance(p, Word) or (isinstance(p, str) and p[-1:].isalpha())]


def _pairs(signs: dict[int, Sign]) -> Iterator[tuple[int, int]]:
    opened: list[int] = []
    for at, sign in signs.items():
        if sign.text in CLOSERS:
            opened.append(at)
        elif opened and sign.text == CLOSERS[signs[opened[-1]].text]:
            yield opened.pop(), at


def _encloses_a_part(
    parts: list[Part], first: int, last: int, has_quotes: bool, warn: Callable[[str], None]
) -> bool:
    opener, closer, inside = parts[first], parts[last], parts[first + 1 : last]
    assert isinstance(opener, Sign) and isinstance(closer, Sign)
    if all(part == BAR for part in inside):
        return False
    if opener.before.isalnum():
        raise InputError(_both(opener))
    if closer.after in ("*", "+", "?"):
        return True
    is_loose = not (opener.after or closer.before)
    around = [*parts[:first][-1:], *parts[last + 1 : last + 2]]
    is_alone = all(part == BAR or isinstance(part, float) for part in around)
    is_choice = BAR in inside and BAR not in (inside[0], inside[-1])
    # As in `F -> (E) | id`.
    looks_like_algebra = opener.text == "(" and is_alone and [str] == list(map(type, inside))
    if looks_like_algebra and is_loose == has_quotes:
        raise InputError(_both(opener))
    if has_quotes or not is_loose:
        return True
    is_sign = is_choice or (opener.text != "(" and BAR not in inside)
    warn(_both(opener, "a sign" if is_sign else "a word"))
    return is_sign


def _is_suffix(
    sign: Sign, following: list[Part], has_quotes: bool, warn: Callable[[str], None]
) -> bool:
    is_infix = any(map(_begins_a_part, following))
    is_glued_in = sign.after and sign.before and sign.before not in ")]}'\""
    if is_infix and (is_glued_in or (has_quotes and not sign.before)):
        raise InputError(_both(sign))
    if not (has_quotes or sign.before):
        warn(_both(sign, "a word"))
    return has_quotes or bool(sign.before)


def _begins_a_part(part: Part) -> bool:
    return part.text in CLOSERS if isinstance(part, Sign) else not isinstance(part, float)


def _both(sign: Sign, taken: str = "") -> str:
    readings = f"{quoted(sign.text)} may be a word, or a sign to {_MEANINGS[sign.text]}"
    return f"{readings}; " + f"it is taken as {taken}. To be sure: " * bool(taken) + _TO_BE_SURE

"""Tell the signs of `(Det) Adj* N` from the words of `E + T` and `( E )`.

Among quoted words, a sign is never a word. Elsewhere, one that touches a symbol marks a part, and
one that stands apart is a word, unless it brackets a choice or is `{ }` or `[ ]`.
"""

from collections.abc import Callable, Iterator

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.formats.typed.lexer import BAR, Part, Sign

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

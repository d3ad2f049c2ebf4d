"""Undo what slides, PDF files and word processors make of a grammar's signs."""

import re

from pcfg_tool.grammar.formats.typed.statements import PATTERN

_PLAIN = {
    # TeX builds long arrows from two glyphs. The last two are those of PowerPoint's symbol fonts.
    **dict.fromkeys(["−→", "-→", "=⇒", "−>", "🡪", "🡢", "\uf0ae", "\uf0e0"], "→"),
    **dict.fromkeys("∣│｜", "|"),
    **dict.fromkeys("∗⁎", "*"),
    "⁺": "+",
    **dict.fromkeys("\u00a0\u2002\u2003\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u2060\u00ad", ""),
}
_KEPT = rf"""(?<!\w)'[^'\n]*'|"[^"\n]*"|(?<!\S){PATTERN}|^#: .*"""


def with_plain_signs(text: str) -> str:
    """The text with such signs respelled, unless one is quoted or stands in a rule's parent."""
    signs = [sign for sign in _PLAIN if sign in text]
    if not signs:
        return text
    parents = "".join(re.findall(r"(?m)^[ \t]*(\S+)[ \t]+->", text))
    signs = [sign for sign in signs if sign not in parents or not _PLAIN[sign]]
    shape = "|".join([f"(?m){_KEPT}", *signs])
    return re.sub(shape, lambda found: _PLAIN.get(found[0], found[0]), text)

r"""The text that a piece of LaTeX prints.

>>> plain(r"\textit{B\"ucher}~\& N$'$")
"Bücher & N'"
"""

import re
from unicodedata import normalize

_ACCENTS = {'"': "\u0308", "'": "\u0301", "`": "\u0300", "^": "\u0302", "~": "\u0303"}
_COMMANDS = {
    **{"textbackslash": "\\", "textasciicircum": "^", "textasciitilde": "~", "textbar": "|"},
    **{"textless": "<", "textgreater": ">", "ldots": "...", "dots": "...", "prime": "'"},
    **{"emptyset": "∅", "varnothing": "∅", "epsilon": "ε", "varepsilon": "ε", "ss": "ß"},
    **{"1": "'", "\\": " ", ",": " ", "/": "", "-": ""},
    **dict.fromkeys(["it", "bf", "em", "sc", "rm", "tt", "sf", "small", "footnotesize"], ""),
    **dict.fromkeys(["itshape", "bfseries", "scshape"], ""),
}
_MARKUP = (
    r"""\\(?P<accent>["'`^~])\{*(?P<letter>[A-Za-z])"""
    r"|\\(?P<command>[A-Za-z]+|.)(?P<argument>(?=\{[^}]))?|[{}$~]"
)


def plain(text: str) -> str:
    """Without braces and commands. An unknown command leaves its argument, or else its name."""
    return re.sub(_MARKUP, _printed, text)


def _printed(markup: re.Match[str]) -> str:
    if markup["accent"]:
        return normalize("NFC", markup["letter"] + _ACCENTS[markup["accent"]])
    if not (command := markup["command"]):
        return " " if markup[0] == "~" else ""
    has_argument = command.isalpha() and markup["argument"] is not None
    return _COMMANDS.get(command, "" if has_argument else command)

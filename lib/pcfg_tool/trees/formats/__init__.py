"""The treebank formats. Each module's `read(source, settings)` streams what `base.Found` says.

A new format needs a module, a row in FORMATS, and a sign by which detection.py knows it.
"""

from pcfg_tool.errors import OptionError, quoted

# Each name with its module, which is imported when its format is met, and its other names.
FORMATS = {
    "penn": ("penn", "ptb", "mrg", "brackets"),
    "psd": ("psd", "historical"),
    "ctb": ("penn", "chinese"),
    "sinica": ("sinica",),
    "discbracket": ("discbracket",),
    "ccg": ("ccg", "ccgbank"),
    "export": ("export", "negra"),
    "tiger": ("tiger", "tigerxml"),
    "conll2012": ("conll2012", "conll", "ontonotes"),
    "square": ("square",),
    "qtree": ("latex", "latex"),
    "forest": ("latex",),
    "unlabelled": ("unlabelled", "unlabeled", "snli"),
    "conllu": ("conllu", "conllx"),
}


def format_named(text: str) -> str | None:
    """The format that a user means by a name such as `TIGER-XML`; None if there is none."""
    plain = text.lower().replace("-", "")
    return next((name for name, row in FORMATS.items() if plain in (name, *row[1:])), None)


def checked_format(text: str) -> str:
    """The format that a user means by a name, or OptionError."""
    if name := format_named(text):
        return name
    raise OptionError(f"no format is called {quoted(text)}; there are {', '.join(FORMATS)}")

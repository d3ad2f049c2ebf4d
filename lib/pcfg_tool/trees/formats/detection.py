"""Tell a file's format from its opening, and read no further than the end of its first tree."""

import re
from collections.abc import Iterable, Iterator

from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats.base import HEADERS
from pcfg_tool.trees.formats.markup import SINICA_NUMBER, TAG, TREE_OPENING
from pcfg_tool.trees.records import counted, record

_LONGEST_HEADER = 4 << 20
_OPENING = 4000  # characters of a tree that are looked at
# What a line of each format opens with. The first that fits wins.
_SIGNS = {
    "export": r"#(?:BOS\s+\S+(?:\s|$)|FORMAT\s+[0-9]+$|BOT\s+[A-Z]+$)",
    "sinica": rf"{SINICA_NUMBER}|(?:#[0-9]\S*\s+)?[^\s()|#;]+\([^\s():|]+:[^\s:]\S*\)(?:#|$)",
    "conll2012": r"#begin document|(?:(?:[^\s()]+|[()])\s+){2,5}(?:\([^\s()*]+)+\*\)*(?:\s|$)",
    "conllu": r"[0-9]+(?:[-.][0-9]+)?(?:\t(?![(\[][^\t])|(?: +\S+){5} +(?:[0-9]+|_)(?: +\S+){3}$)",
    "ccg": r"ID=\S+|\(\s*<[TL]\s+\S+\s+[^\s()]+\s",
    "qtree": r"\\[A-Za-z]|\[\.[^\s.]",
    "tiger": r"(?=<).*?<(?:graph|terminals)[\s>]",
}
# Files that are often taken for treebanks of this kind.
_UNREAD = {
    r".*<alpino_ds": "Alpino's XML, which is not read; convert it to NEGRA's export format",
    r"<[?!A-Za-z]": "XML, but not TIGER-XML, the one kind that is read",
    r'\{\s*"version"': "a file of counts; `pcfg_tool normalise` makes a grammar of them",
    r'\{\s*"|\[\s*["{]|[{[]$': "JSON, of which only the lines of `pcfg_tool parse --json` are read",
    r"\S+\s*(?:->|→|::=)\s": "a grammar; `pcfg_tool parse` and `generate` make trees with one",
    r"[\w:]+\(\S+-[0-9]+, \S+-[0-9]+\)$": "a list of Stanford dependencies, which is not read",
    r"-DOCSTART-|\S+\s+\S+\s+B-[A-Z]+\b": "CoNLL's columns of chunks, which hold no trees",
    r"(?>\S+/[^\sa-z]+\s+)+\S+/[^\sa-z]+$": "tagged text; `pcfg_tool parse --tagged` takes it",
}


def format_of(source: Source) -> str | None:
    """The format that the user named, or else the one that shows. Nothing is used up."""
    return source.format or detected(source.ahead())


def detected(lines: Iterable[str]) -> str | None:
    """The format of some lines; None if they open as no treebank does."""
    rest = iter(lines)
    size, has_tags = 0, False
    for line in rest:
        if (size := size + len(line) + 1) > _LONGEST_HEADER:
            break
        text = line.strip()
        if not text or (text[0] == "(" and text[1:].lstrip(" (")[:1].isalpha() and "*" not in text):
            name = None  # the usual case, which is spared the compiling of the signs
        elif text.startswith(("/*", "/~*")) or record(line):
            return "penn"
        else:
            name = next((name for name, sign in _SIGNS.items() if re.match(sign, text)), None)
        if name:
            return name
        if text.startswith("<"):
            has_tags, text = True, re.sub(rf"^(?:{TAG}\s*)+", "", text)
        elif text[:1].isdigit() and (found := counted(line)):
            text = found.brackets
        if text.startswith(("(", "[")) and (not has_tags or re.match(TREE_OPENING, text)):
            return _of_brackets(_first_tree(text, rest))
        if text and not has_tags and not text.startswith(HEADERS):
            break
    return None


def unread_kind(line: str) -> str | None:
    """What a file that opens with this line is, and what to do, if it is a known kind."""
    text = line[:_OPENING]
    return next((f"this is {kind}" for sign, kind in _UNREAD.items() if re.match(sign, text)), None)


def _first_tree(text: str, rest: Iterator[str]) -> str:
    opening, closing = "()" if text[0] == "(" else "[]"
    while text.count(opening) > text.count(closing) and len(text) < _OPENING:
        line = next(rest, opening)
        if line.startswith(opening) and text != opening:
            break
        text += "\n" + line
    return text[:_OPENING]


def _of_brackets(text: str) -> str | None:
    if text[0] == "[":
        if not re.match(r'\[\s*(?:\[\s*)*[^\s"{\]]+(?:\s+[^\s\]]|\s*\[|\s*$)', text):
            return None
        from pcfg_tool.trees.formats import square, unlabelled

        return "unlabelled" if unlabelled.fits(square.rounded(text)) else "square"
    if ("=" in text and re.search(r"\s[0-9]+=\S", text)) or ")\t" in text:
        from pcfg_tool.trees.formats import discbracket

        if discbracket.fits(text):
            return "discbracket"
    if text.startswith(("( ", "((")):
        from pcfg_tool.trees.formats import unlabelled

        if unlabelled.fits(text):
            return "unlabelled"
    return "penn"

"""Read Tsurgeon's files: patterns and their operations by turns, with blank lines between."""

import re
from collections.abc import Iterable, Iterator, Sequence

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.query.editing.notation import OPENING
from pcfg_tool.query.editing.rules import Text

Edit = tuple[Text, list[Text]]  # a pattern and its operations

# A comment starts at a percent sign, unless that is escaped or can only mean something else.
_IN_PATTERN = r"\\.|(?<![^\s(|!@<>$.,:=+`#\d\[{;-])/(?:\\.|[^/\\])*/|#\s*[0-9]+\s*%|(%.*)"
_IN_OPERATION = r"\\.|%\{\w+\}|(%.*)"


def read_script(source: Source) -> list[Edit]:
    """The edits of a file."""
    edits = []
    blocks = _blocks(source)
    for lines in blocks:
        pattern = Text("".join(_bare(line.text, _IN_PATTERN) for line in lines), lines[0].place)
        if re.match(OPENING + r"\s*[\w(]", pattern.text):
            cause = "expected a pattern; the operations of one have no blank line between them"
            raise InputError(cause, pattern.place)
        for line in lines[1:]:
            if re.match(OPENING + r"\s*(\w|\(.*\)\s+\w+\s*$)", line.text):
                raise InputError(
                    "put a blank line between a pattern and its operations", line.place
                )
        operations = [
            Text(_bare(text, _IN_OPERATION).strip(), place) for text, place in next(blocks, [])
        ]
        if not operations:
            cause = "this pattern has no operations; they follow it, after a blank line"
            raise InputError(cause, pattern.place)
        edits.append((pattern, operations))
    if not edits:
        raise InputError("this script has no pattern and no operation", source.name)
    return edits


def typed_edit(pattern: str, operations: Iterable[str]) -> Edit:
    """An edit that was given without a file. An operation of several lines is several."""
    lines = [line for text in operations for line in text.split("\n") if line.strip()]
    if not lines:
        raise InputError("give an operation after the pattern, such as 'prune NAME'")
    return Text(pattern), [Text(line.strip()) for line in lines]


def with_macros(edits: Sequence[Edit], source: Source) -> list[Edit]:
    """The edits with a file's replacements made in their patterns, line by line."""
    for number, line in enumerate(source.lines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            old, tab, new = line.strip().partition("\t")
            if not tab:
                raise InputError(
                    "expected a macro, a tab and its replacement", source.place(number)
                )
            edits = [(Text(text.replace(old, new), place), then) for (text, place), then in edits]
    return list(edits)


def _blocks(source: Source) -> Iterator[list[Text]]:
    """The runs of lines that are not blank, without the lines of comment."""
    block: list[Text] = []
    for number, line in enumerate(source.lines(), 1):
        if line.strip() and not line.lstrip().startswith("%"):
            block.append(Text(line, source.place(number)))
        elif block and not line.strip():
            yield block
            block = []
    if block:
        yield block


def _bare(line: str, parts: str) -> str:
    """A line without its comment, and with its escaped percent signs as plain ones."""
    return re.sub(parts, lambda part: "" if part[1] else "%" if part[0] == r"\%" else part[0], line)

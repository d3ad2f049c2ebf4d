"""CoNLL-U that keeps what `parse --json` knows of a sentence: its spelling, spaces and offsets."""

from collections.abc import Sequence

from pcfg_tool.trees.records import TypedToken
from pcfg_tool.trees.sentences import as_written


def as_typed(block: str, tokens: Sequence[TypedToken], has_offsets: bool) -> str:
    """A sentence's CoNLL-U with the tokens as typed, and with its text spaced as they were.

    The text is made of the forms, as UD demands. Tokens that are not the sentence's are ignored.
    """
    lines = block.split("\n")
    rows = [line.split("\t") for line in lines if line[:1].isdigit()]
    if len(rows) != len(tokens):
        return block
    text = ""
    for row, token, following in zip(rows, tokens, [*tokens[1:], None]):
        # Else it was broken over two lines, or holds characters that nobody sees.
        if token.text and token.text.isprintable() and " " not in token.text:
            row[1] = as_written(token.text)
        is_attached = following is not None and following.start <= token.end
        notes = ["SpaceAfter=No"] * is_attached
        notes += [f"TokenRange={token.start}:{token.end}"] * has_offsets
        row[-1] = "|".join(notes) or "_"
        text += row[1] if is_attached or following is None else f"{row[1]} "
    comments = (line for line in lines if line.startswith("#"))
    head = [f"# text = {text}" if line.startswith("# text = ") else line for line in comments]
    return "\n".join([*head, *map("\t".join, rows), ""])


def new_document(file: str) -> str:
    """The comment that stands before a file's first sentence."""
    return f"# newdoc id = {' '.join(file.splitlines())}"

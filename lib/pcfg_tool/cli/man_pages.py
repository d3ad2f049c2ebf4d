"""Man pages, made from the argument parsers so that they say what --help says."""

import argparse
import re

from pcfg_tool import __version__
from pcfg_tool.cli.commands import BY_PURPOSE, SUMMARIES
from pcfg_tool.cli.main import command_module

_PURPOSE = "learn probabilistic context-free grammars and parse with them"
_STREAMS = """Each command is a filter. Data goes to standard output, in UTF-8, and messages go to
standard error. A stage such as pcfg-parse is the command of that name."""
_STATUS = "0 when done, 1 for bad data, 2 for bad usage. For match, as for grep."


def front_page() -> str:
    """pcfg_tool(1), which lists the commands."""
    lines = [*_head("pcfg_tool", _PURPOSE, "pcfg_tool COMMAND [OPTIONS]"), *_prose(_STREAMS)]
    lines.append(".SH COMMANDS")
    for purpose, group in BY_PURPOSE.items():
        lines.append(f".SS {purpose}")
        for name, summary in group.items():
            lines += [".TP", rf".BR pcfg_tool\-{name} (1)", _escaped(summary)]
    return "\n".join([*lines, ".SH EXIT STATUS", _STATUS, ""])


def command_page(name: str, parser: argparse.ArgumentParser) -> str:
    """pcfg_tool-NAME(1)."""
    usage = " ".join(parser.format_usage().split()[1:])
    lines = _head(f"pcfg_tool-{name}", SUMMARIES[name], usage) + _prose(parser.description or "")
    for group in parser._action_groups:
        actions = [action for action in group._group_actions if action.help != argparse.SUPPRESS]
        if actions:
            lines.append(f".SH {_escaped((group.title or '').upper())}")
        for action in actions:
            explained = (action.help or "") % {**vars(action), "prog": parser.prog}
            lines += [".TP", _invocation(action), _escaped(explained)]
    example = _escaped(command_module(name).EXAMPLE.strip())
    lines += [".SH EXAMPLE", ".nf", example, ".fi", ".SH SEE ALSO", ".BR pcfg_tool (1)", ""]
    return "\n".join(lines)


def _head(name: str, summary: str, usage: str) -> list[str]:
    return [
        f'.TH {_escaped(name.upper())} 1 "" "pcfg_tool {__version__}" "pcfg_tool manual"',
        ".nh",
        ".ad l",
        ".SH NAME",
        _escaped(f"{name} - {summary}"),
        ".SH SYNOPSIS",
        _escaped(usage),
    ]


def _prose(text: str) -> list[str]:
    return [".SH DESCRIPTION", _escaped(text.strip()).replace("\n\n", "\n.PP\n")]


def _invocation(action: argparse.Action) -> str:
    flags = ", ".join(rf"\fB{_escaped(flag)}\fR" for flag in action.option_strings)
    if action.nargs == 0:
        return flags
    value = action.metavar or "|".join(map(str, action.choices or [action.dest.upper()]))
    value = value if isinstance(value, str) else " ".join(value)
    return rf"{flags} \fI{_escaped(value)}\fR".lstrip()


def _escaped(text: str) -> str:
    """Text that roff prints as typed, so that an example can be pasted into a shell."""
    glyphs = {"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", "^": r"\(ha", "~": r"\(ti"}
    text = "".join(glyphs.get(c, c if c.isascii() else rf"\[u{ord(c):04X}]") for c in text)
    return re.sub(r"(?m)^\.", r"\\&.", text)

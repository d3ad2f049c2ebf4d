"""Print the script that makes a shell complete commands, options and files.

For bash and zsh, put `eval "$(pcfg_tool completion SHELL)"` in the shell's start-up file.
For fish, put `pcfg_tool completion fish | source` there.
"""

import argparse
import shutil

from pcfg_tool.cli import console
from pcfg_tool.cli.commands import SUMMARIES
from pcfg_tool.cli.main import argument_parser, argument_parsers

EXAMPLE = """
pcfg_tool completion bash > pcfg_tool.bash
"""
SHELLS = ("bash", "zsh", "fish")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=SHELLS, help="the shell to write for")


def run(args: argparse.Namespace) -> None:
    stages = [f"pcfg-{name}" for name in SUMMARIES if shutil.which(f"pcfg-{name}")]
    console.emit_all(script(program, args.shell) for program in ["pcfg_tool", *stages])


def script(program: str, shell: str) -> str:
    """The completion of `pcfg_tool`, or of a stage such as `pcfg-parse`."""
    import shtab

    parser = argparse.ArgumentParser(program, add_help=program == "pcfg_tool")
    if program == "pcfg_tool":
        parser.add_argument("--version", action="version", help="show the version")
        commands = parser.add_subparsers()
        own = argument_parsers()
        for name in own:
            commands.add_parser(name, help=SUMMARIES[name], parents=[own[name]], add_help=False)
    else:
        parser = argument_parser(program.removeprefix("pcfg-"))
        parser.prog = program
        own = {program: parser}
    for action in (action for each in own.values() for action in each._actions):
        if _takes_path(action):
            action.complete = shtab.FILE  # type: ignore[attr-defined]
    return shtab.complete(parser, shell)


def _takes_path(action: argparse.Action) -> bool:
    is_free_text = action.nargs != 0 and action.type is None and not action.choices
    return is_free_text and action.metavar not in ("N", "NAME")

"""Run a command, and turn whatever ends it into a message and an exit status.

A command's module has a docstring, an EXAMPLE, `configure(parser)` and `run(args)`.
"""

import argparse
import gc
import importlib
import os
import signal
import sys
from types import ModuleType
from typing import NoReturn

from pcfg_tool import __version__, errors
from pcfg_tool.cli import console
from pcfg_tool.cli.commands import SPELLINGS, SUMMARIES, overview
from pcfg_tool.cli.options import UsageError, flag
from pcfg_tool.errors import InputError, OptionError


def main(arguments: list[str] | None = None) -> NoReturn:
    """`pcfg_tool COMMAND ...`."""
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # Trees may be 10,000 levels deep, and they hold no cycles for the collector to find.
    sys.setrecursionlimit(100_000)
    gc.set_threshold(200_000, 20, 100)
    console.open_streams()
    errors.spell_option = flag
    vars(argparse)["_"] = lambda text: text  # its search for translations takes a millisecond
    try:
        status = _guarded(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        console.clear_progress()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
        status = 130
    sys.stderr.flush()
    os._exit(status)  # at once: no waiting for worker threads, no freeing of a large grammar


def stage() -> NoReturn:
    """`pcfg-COMMAND ...`, as an installed package has it."""
    main([os.path.basename(sys.argv[0]).removeprefix("pcfg-"), *sys.argv[1:]])


def command_module(name: str) -> ModuleType:
    """The module of a command."""
    return importlib.import_module(f"pcfg_tool.cli.commands.{name}")


def argument_parser(name: str) -> argparse.ArgumentParser:
    """The options of a command."""
    module = command_module(name)
    example = "\n".join(f"  {line}" for line in module.EXAMPLE.strip().splitlines())
    parser = argparse.ArgumentParser(
        prog=f"pcfg_tool {name}",
        description=module.__doc__,
        epilog=f"example:\n{example}",
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 30, 100),
        add_help=False,
        allow_abbrev=False,  # or a new option could break a script's abbreviation
    )
    module.configure(parser)
    # For binarise, the course gives -h another meaning.
    flags = ["--help"] if name == "binarise" else ["-h", "--help"]
    parser.add_argument(*flags, action="help", help="show this help")
    parser.add_argument(
        "--version", action="version", version=f"pcfg_tool {__version__}", help=argparse.SUPPRESS
    )
    return parser


def argument_parsers() -> dict[str, argparse.ArgumentParser]:
    """The options of every command."""
    return {name: argument_parser(name) for name in SUMMARIES}


def _guarded(arguments: list[str]) -> int:
    failure = 1
    try:
        try:
            if arguments and (name := SPELLINGS.get(arguments[0], arguments[0])) in SUMMARIES:
                console.program, console.arguments = f"pcfg_tool {name}", arguments[1:]
                failure = getattr(command_module(name), "FAILURE_STATUS", 1)
                args = _parsed(argument_parser(name), arguments[1:])
                return int(command_module(name).run(args) or 0)
            return _without_command(arguments)
        finally:
            console.clear_progress()
            sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except OptionError as error:
        console.say(f"{error}\nTry '{console.program} --help'.")
        return 2
    except InputError as error:
        console.say(str(error))
    except OSError as error:
        console.say(f"{error.filename or 'cannot go on'}: {error.strerror}")
    except MemoryError:
        console.say("out of memory")
    return failure


def _parsed(parser: argparse.ArgumentParser, arguments: list[str]) -> argparse.Namespace:
    # Options among the files need the slower way, which formats the usage before it starts.
    has_options = any(argument.startswith("-") for argument in arguments)
    parse = parser.parse_known_intermixed_args if has_options else parser.parse_known_args
    args, extra = parse(arguments)
    if extra:
        from pcfg_tool.cli.misplaced import unknown_arguments

        flags = [flag for action in parser._actions for flag in action.option_strings]
        parser.error(unknown_arguments(extra, flags))
    return args


def _without_command(arguments: list[str]) -> int:
    first, *rest = arguments or ["--help"]
    if first == "help" and rest:
        return _guarded([rest[0], "--help"])
    if first in ("--help", "-h", "help"):
        console.emit(overview())
    elif first in ("--version", "-V"):
        console.emit(f"pcfg_tool {__version__}")
    else:
        from difflib import get_close_matches

        close = get_close_matches(first, SUMMARIES, 1)
        raise UsageError(f"no command {first!r}" + "".join(f"; did you mean {c!r}?" for c in close))
    return 0

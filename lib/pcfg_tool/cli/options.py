"""Options that several commands share, so that each is spelled one way."""

import argparse
import codecs
import os
import re
from collections.abc import Callable
from typing import Literal

from pcfg_tool.cli.tree_formats import add_tree_format
from pcfg_tool.errors import OptionError

_SHORT_FLAGS = {
    "astar": "-a",
    "jobs": "-j",
    "kbest": "-k",
    "paradigm": "-p",
    "rank_beam": "-r",
    "start": "-i",
    "threshold_beam": "-t",
}


class UsageError(OptionError):
    """The command line makes no sense: exit status 2."""


def flag(name: str, value: object) -> str:
    """How the command line spells an option that a message of the library names."""
    if name == "unknown":
        return "-s" if value == "smooth" else "-u"
    spelled = _SHORT_FLAGS.get(name) or "--" + name.replace("_", "-")
    return spelled if value is None or value is True else f"{spelled} {value}"


def at_least(least: int) -> Callable[[str], int]:
    """An argument type for whole numbers."""

    def whole_number(text: str) -> int:
        if not re.fullmatch("-?[0-9]{1,30}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"expected a whole number from {least}, not {text!r}")
        return min(int(text), (1 << 31) - 1)

    return whole_number


def byte_size(text: str) -> int:
    """An argument type for sizes such as 500M and 4G; a bare number is in gigabytes."""
    found = re.fullmatch(r"([0-9]*\.?[0-9]+) *([KMGT]?)(?:I?B)?", text.upper())
    if not found or not float(found[1]):
        raise argparse.ArgumentTypeError(f"expected a size such as 500M or 4G, not {text!r}")
    unit = found[2] or ("" if text.upper().endswith("B") else "G")
    return min(int(float(found[1]) * 1024 ** ["", "K", "M", "G", "T"].index(unit)), 1 << 50)


def _encoding(name: str) -> str:
    try:
        b"a".decode(name, "ignore")
    except (LookupError, UnicodeError):
        raise argparse.ArgumentTypeError(f"no encoding is called {name!r}") from None
    return codecs.lookup(name).name


def add_encoding(parser: argparse.ArgumentParser) -> None:
    """For every command that reads text."""
    parser.add_argument(
        "--encoding",
        type=_encoding,
        metavar="NAME",
        help="the input's encoding (default: UTF-8, else Windows-1252)",
    )


def add_tree_input(
    parser: argparse.ArgumentParser, files: bool = True, formats: bool = True
) -> None:
    """For every command that reads trees. Without `formats`, it defines --from itself."""
    if files:
        parser.add_argument("files", nargs="*", metavar="FILE", help="trees (default: stdin)")
    add_skip_bad(parser, formats)
    add_encoding(parser)


def add_keep_blank(parser: argparse.ArgumentParser) -> None:
    """For every filter that prints a line for each tree."""
    parser.add_argument(
        "--keep-blank", action="store_true", help="pass blank lines on, so that paste lines up"
    )


def add_skip_bad(parser: argparse.ArgumentParser, formats: bool = True) -> None:
    """For every command that reads trees, also beside a grammar."""
    parser.add_argument("--skip-bad", action="store_true", help="skip bad trees, and count them")
    if formats:
        add_tree_format(parser)


def add_start(parser: argparse.ArgumentParser) -> None:
    """For every command that needs a grammar's start symbol."""
    parser.add_argument(
        "-i",
        "--initial-nonterminal",
        dest="start",
        metavar="N",
        help="the start symbol (default: a .cfg file's own, else ROOT)",
    )


def add_unknown_words(parser: argparse.ArgumentParser) -> None:
    """For every command that looks words up; `unknown_words(args)` gives the choice."""
    parser.add_argument("-u", "--unking", action="store_true", help="look unknown words up as UNK")
    parser.add_argument(
        "-s", "--smoothing", action="store_true", help="look unknown words up by their signatures"
    )


def add_ignore_case(parser: argparse.ArgumentParser) -> None:
    """For the commands that parse with a grammar."""
    parser.add_argument(
        "--ignore-case", action="store_true", help="match the grammar's words in any case"
    )


def unknown_words(args: argparse.Namespace) -> Literal["unk", "smooth"] | None:
    """What -u and -s ask for."""
    return "smooth" if args.smoothing else "unk" if args.unking else None


def add_jobs(parser: argparse.ArgumentParser) -> None:
    """For every command that works on threads; `jobs(args)` gives the number."""
    parser.add_argument(
        "-j", "--jobs", type=at_least(1), metavar="N", help="threads (default: the usable cores)"
    )


def jobs(args: argparse.Namespace) -> int:
    """How many threads to use."""
    return min(args.jobs or usable_cores(), 1024)


def usable_cores() -> int:
    """The cores that this process may run on, within its container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        with open("/sys/fs/cgroup/cpu.max") as limit:
            quota, period = map(int, limit.read().split())
    except (OSError, ValueError):
        return cores or 1
    return max(1, min(cores or 1, -(-quota // period)))


def share(text: str) -> float:
    """An argument's type: a number from 0 to 1."""
    try:
        if 0 <= (number := float(text.replace(",", "."))) <= 1:
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number from 0 to 1, not {text!r}")

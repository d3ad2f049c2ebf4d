"""Advice for a file that is named where it does not belong, as in `induce train.mrg`."""

import os
import re
import shlex
from itertools import islice

from pcfg_tool.cli import console
from pcfg_tool.cli.options import UsageError
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees.sentences import looks_like_tree

_LINES, _WIDTH = 30, 2000  # of a file's opening, which tells what it holds
_TREES, _SENTENCES, _COUNTS = "a treebank", "sentences", "a file of counts"
_RULE_OR_WEIGHT = r"->|=>|[→⟶⇒]|::?=|^%|^[-+]?[0-9.,]+(e-?[0-9]+)?\s|\s[-+]?[.,]?[0-9]\S*$"
_READ_SENTENCES = ("parse", "reestimate", "surprisal")
_AFTER_GRAMMAR = {"match": _SENTENCES, "score": _TREES}


def _content_of(path: str) -> str | None:
    """What a plain file looks like, if not a grammar. A pipe is left alone: it is read but once."""
    if path == "-" or not os.path.isfile(path):
        return None
    try:
        if (source := Source(path, warn=lambda _: None)).is_stored():
            return None
        pieces = islice(source.pieces(_WIDTH), _LINES)
        lines = [line[:_WIDTH].strip() for batch, _ in pieces for line in batch[: 10 * _LINES]]
    except InputError:
        return None
    lines = [line for line in lines if line and not line.startswith(("#", "*x*"))][:_LINES]
    if not lines:
        return None
    if lines[0].startswith('{"version"'):
        return _COUNTS
    if looks_like_tree(" ".join(lines)):
        return _TREES
    is_prose = 2 * sum(bool(re.search(_RULE_OR_WEIGHT, line)) for line in lines) < len(lines)
    return _SENTENCES if is_prose else None


def _command(*arguments: str) -> str:
    return " ".join([console.program, *map(shlex.quote, arguments)])


def _with_stdin(path: str) -> str:
    """The command line as it was typed, but with one of its files on stdin."""
    others = list(console.arguments)
    if path in others:
        del others[len(others) - 1 - others[::-1].index(path)]
    return f"{_command(*others)} < {shlex.quote(path)}"


def check_output_name(name: str) -> None:
    """Input in the place of an output's name: refuse it on a terminal, and else warn."""
    if not (content := _content_of(name)):
        return
    command = _with_stdin(name).replace(" < ", " NAME < ", 1)
    if content != _SENTENCES:
        reader = "induce" if content == _TREES else "normalise"
        command = command.replace(console.program, f"pcfg_tool {reader}", 1)
    advice = f"to read it, type `{command}`"
    message = f"{name} is {'a text' if content == _SENTENCES else content}, "
    message += f"but this argument names the output; {advice}"
    if os.isatty(0):
        raise UsageError(message)
    if not os.path.samestat(os.fstat(0), os.stat(name)):
        console.warn(message)


def one_too_many(path: str) -> UsageError:
    """The error for an argument after the last that a command takes."""
    content = _content_of(path)
    if content == _SENTENCES and console.program.split()[-1] in _READ_SENTENCES:
        return UsageError(f"{path} looks like sentences, {_on_stdin(path)}")
    return UsageError(f"{path!r} is a file too many; other input comes on stdin")


def unknown_arguments(extra: list[str], flags: list[str]) -> str:
    """The message for arguments that the option parser has no place for."""
    message, first = f"unrecognized arguments: {' '.join(extra)}", extra[0]
    if first.startswith("--"):
        from difflib import get_close_matches

        close = get_close_matches(first.partition("=")[0], flags, 1, 0.7)
        return message + "".join(f"; did you mean {flag}?" for flag in close)
    if console.program.endswith((" induce", " normalise")) and all(map(os.path.isfile, extra)):
        return f"{message}; the input goes on stdin, as in `cat FILES | {_command('NAME')}`"
    return message


def no_grammar(error: InputError, paths: list[str]) -> InputError:
    """A better error, if the one that reading a grammar gave is about a file of another kind."""
    command = console.program.split()[-1]
    path = next((path for path in paths if re.match(f"{re.escape(path)}(:|$)", str(error))), None)
    if path is None or path.lower().endswith(("cfg", ".rules", ".lexicon", ".gr", ".bnf")):
        return error
    if command in _READ_SENTENCES and not os.path.exists(path) and _is_sentence(paths):
        advice = f"a sentence goes on stdin: `echo {shlex.quote(' '.join(paths))} | {_command()}`"
        return InputError(f"{error.cause}; {advice}", error.place)
    content = _content_of(path)
    if content == _SENTENCES and command in _READ_SENTENCES:
        return InputError(f"this looks like sentences, {_on_stdin(path)}", path)
    if content and content == _AFTER_GRAMMAR.get(command):
        advice = f"a grammar comes first: `{_command('GRAMMAR', path)}`"
        return InputError(f"this looks like {content}, and {advice}", path)
    if content == _TREES and command in _READ_SENTENCES:
        advice = "`pcfg_tool induce` makes a grammar from trees, and `pcfg_tool words` sentences"
        return InputError(f"this looks like a treebank; {advice}", path)
    if content == _COUNTS:
        return InputError("these are counts; `pcfg_tool normalise` makes a grammar of them", path)
    return error


def _on_stdin(path: str) -> str:
    return f"which go on stdin: `{_with_stdin(path)}`"


def _is_sentence(paths: list[str]) -> bool:
    words = " ".join(paths).split()
    return len(words) > 1 and not any(re.search(r"/|\w\.\w", word) for word in words)

"""Print the lines that hold a phrase of a grammar, like grep. A line is a sentence of tokens.

The leftmost longest spans are found. `time` names the bundled grammar of English time
expressions. In a .cfg file, a terminal may be a pattern for a whole token: /[0-9]{4}/.
The exit status is 0 if a line was selected, 1 if none was, and 2 after an error.
"""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import GRAMMAR_HELP, add_grammar_input, conventions, open_grammar
from pcfg_tool.cli.match_output import Printer
from pcfg_tool.cli.options import UsageError, add_start, at_least
from pcfg_tool.cli.progress import Progress
from pcfg_tool.cli.prose import refusing_trees
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.matching.loading import grammar_path, read_patterns
from pcfg_tool.matching.matcher import Matcher
from pcfg_tool.parsers.base import MAX_LENGTH, PastLimit

EXAMPLE = """
echo 'They may march on August 25th, 2010.' | pcfg_tool tokenise | pcfg_tool match -o time
"""
FAILURE_STATUS = 2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] GRAMMAR [FILE ...]"
    kinds = f"`time`, {GRAMMAR_HELP}; then the text (default: stdin)"
    add_grammar_input(parser, kinds, is_optional=True)
    add_start(parser)
    add = parser.add_argument
    add("--ignore-case", action="store_true", help="words and patterns match in any case")
    add(
        "--max-length",
        type=at_least(1),
        default=MAX_LENGTH,
        metavar="N",
        help=f"the longest span that the chart parser must find (default: {MAX_LENGTH})",
    )
    add = parser.add_argument_group("output").add_argument
    add("-o", "--only-matching", action="store_true", help="each span, on a line of its own")
    add("-c", "--count", action="store_true", help="the number of selected lines")
    add("-v", "--invert-match", action="store_true", help="select the lines that hold no span")
    add("-n", "--line-number", action="store_true", help="put the line's number first")
    add("--json", action="store_true", help='for every line, {"spans": [[start, end], ...]}')
    add("--trees", action="store_true", help="each span's tree")


def run(args: argparse.Namespace) -> int:
    _check_usage(args)
    args.grammar[0] = grammar_path(args.grammar[0])
    with open_grammar(args, more=len(args.grammar)) as files:
        grammar, ignores_case = read_patterns(files)
        matcher = Matcher(grammar, args.start, args.ignore_case or ignores_case, args.max_length)
        if args.trees:
            matcher.prepare_trees()
    search = _Search(matcher, args, names_files=len(files.rest) > 1)
    for path in files.rest or ["-"]:
        try:
            search.scan(open_source(args, path, "sentences, one a line,"))
        except InputError as error:
            search.complain(str(error))
    return FAILURE_STATUS if search.has_failed else int(not search.has_selected)


def _check_usage(args: argparse.Namespace) -> None:
    start = args.start or ""
    if start and _is_grammar(start) and not any(map(_is_grammar, args.grammar[:1])):
        raise UsageError("-i names the start symbol, as for `parse`; grep's -i is --ignore-case")
    if not args.grammar:
        raise UsageError("name a grammar: a .cfg file, or `time` for the bundled one")
    if args.json and (args.only_matching or args.count or args.invert_match or args.line_number):
        raise UsageError("--json answers every line, so it does not go with -o, -c, -v or -n")


def _is_grammar(name: str) -> bool:
    return grammar_path(name).endswith((".cfg", ".pcfg", ".rules", ".bin", ".gz"))


class _Search:
    """Goes on past a bad file or line, as grep does, and remembers what the exit status needs."""

    def __init__(self, matcher: Matcher, args: argparse.Namespace, names_files: bool) -> None:
        self.has_selected = self.has_failed = False
        self._matcher = matcher
        self._printer = Printer(matcher, args, names_files)
        self._args, self._conventions = args, conventions(args)

    def scan(self, source: Source) -> None:
        selected = 0
        with Progress("sentences") as progress:
            for number, line in enumerate(refusing_trees(source.lines(), source), 1):
                selected += self._answer(source, number, line)
                progress.advance()
        if self._args.count:
            self._printer.count(source.name, selected)

    def complain(self, message: str) -> None:
        console.say(message)
        self.has_failed = True

    def _answer(self, source: Source, number: int, line: str) -> bool:
        words = self._conventions.tokens(line)
        try:
            spans = self._matcher.spans(words)
            if not self._matcher.sees_all(words):
                console.warn(
                    f"{source.place(number)}: a span of more than {self._args.max_length} tokens "
                    "may be cut short or missed here; --max-length changes that"
                )
        except PastLimit as reason:
            self.complain(f"{source.place(number)}: not searched: {reason}; lower --max-length")
            if self._args.json:
                console.emit('{"spans": null}')
            return False
        is_selected = bool(spans) != bool(self._args.invert_match)
        self.has_selected |= is_selected
        if self._args.json or (is_selected and not self._args.count):
            self._printer.line(source, number, line, words, spans)
        return is_selected

"""Print the nodes of trees that match a Tregex pattern: each once, one a line, in order.

  NP  NN|NNS  /^V/  __  @NP  !NP     a label, one of several, a regular expression, any node,
                                     a label without its function tags, any other label
  A < B    A << B    A <# B          B is a child of A, a descendant, its head child
  A <1 B   A <-1 B   A <: B          its first child, its last, its only one
  A > B    A >> B    A $ B           B is A's parent, an ancestor, a sister
  A . B    A .. B    A $+ B          B comes next, comes later, is the next sister
  A < B < C    A < (B < C)           A is over both; A is over B, which is over C
  A !< B   A [< B | < C]  A < B=b    not; or; a name, for --name, =b and ~b

docs/searching.md has all relations. The exit status is 0 if something was selected, 1 if nothing
was, and 2 after an error.
"""

import argparse
import re

from pcfg_tool.cli import console
from pcfg_tool.cli.grep_output import Printer
from pcfg_tool.cli.head_tables import add_heads, head_rules
from pcfg_tool.cli.inputs import Input, open_source
from pcfg_tool.cli.options import UsageError, add_tree_input, at_least
from pcfg_tool.errors import InputError, listed
from pcfg_tool.files.source import Source
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.query.reading import IndexReader
from pcfg_tool.query.search import Pattern

EXAMPLE = """
echo '(ROOT (NP (NP (NNS dogs)) (PP (IN with) (NP (NNS hats)))))' | pcfg_tool grep 'NP < PP'
echo '(ROOT (NP (JJ big) (JJ red) (NNS hats)))' | pcfg_tool grep --words --name a 'NP < JJ=a'
"""
FAILURE_STATUS = 2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] PATTERN [FILE ...]"
    # argparse has no public way to say that -NONE- and -LRB- are not options.
    parser._negative_number_matcher = re.compile(r"-[A-Z]+-")
    add_tree_input(parser)
    add = parser.add_argument_group("patterns").add_argument
    add("-e", "--pattern", action="append", default=[], metavar="P", help="in place of PATTERN")
    add("-f", "--file", action="append", default=[], help="read patterns from a file")
    add("-i", "--ignore-case", action="store_true", help="labels and words match in any case")
    add("-v", "--invert-match", action="store_true", help="select the trees with no match")
    add_heads(parser, "syntactic")
    add = parser.add_argument_group("output").add_argument
    add("--tree", action="store_true", help="each tree that has a match, whole and once")
    add("--words", action="store_true", help="only the words")
    add("--name", help="the nodes that the pattern gives this name")
    add("-c", "--count", action="store_true", help="only the number of lines")
    add("-l", "--files-with-matches", action="store_true", help="only the files that have any")
    add("-q", "--quiet", action="store_true", help="only the exit status")
    add("-m", "--max-count", type=at_least(1), metavar="N", help="at most N lines for each file")
    add("-n", "--line-number", action="store_true", help="put the line of the tree's start first")
    add("-H", "--with-filename", action="store_true", help="put the file first, even if it is one")
    add("--no-filename", action="store_true", help="never put it")
    when = ("auto", "always", "never")
    add("--colour", "--color", choices=when, default="auto", help="(default: on a terminal)")


def run(args: argparse.Namespace) -> int:
    search = _Search(_patterns(args), args)
    for path in args.files or ["-"]:
        search.scan(path)
        if args.quiet and search.has_selected:
            return 0
    return FAILURE_STATUS if search.has_failed else int(not search.has_selected)


def _patterns(args: argparse.Namespace) -> list[Pattern]:
    """Those of -e and -f, or else the first argument, which is then taken from the files."""
    if not (args.pattern or args.file):
        if not args.files:
            raise UsageError("give a pattern, such as 'NP < PP'")
        args.pattern = [args.files.pop(0)]
    if "-" in args.file and "-" in (args.files or ["-"]):
        raise UsageError("the patterns and the trees cannot both come from stdin")
    if args.name and args.invert_match:
        raise UsageError("--name does not go with -v, as a tree with no match has no named nodes")
    texts: list[tuple[str, str | None]] = [(text, None) for text in args.pattern]
    for source in (open_source(args, path, "patterns") for path in args.file):
        texts.append(("\n".join(source.lines()), source.name))
    rules = head_rules(args)
    patterns = [Pattern(text, rules, args.ignore_case, file, console.warn) for text, file in texts]
    names = [name for pattern in patterns for name in pattern.names]
    if args.name is not None and args.name not in names:
        hint = f"there are {listed(names)}" if names else f"write NP={args.name} to give that name"
        raise UsageError(f"the pattern names no node {args.name!r}; {hint}")
    return patterns


class _Search:
    """Goes on past a bad file, as grep does, and remembers what the exit status needs."""

    def __init__(self, patterns: list[Pattern], args: argparse.Namespace) -> None:
        self.has_selected = self.has_failed = False
        self._patterns, self._args, self._printer = patterns, args, Printer(args)
        self._selected = 0

    def scan(self, path: str) -> None:
        args, self._selected = self._args, 0
        try:
            source = open_source(args, path, Input.expects)
            self._select(source)
        except InputError as error:
            console.say(str(error))
            self.has_failed = True
        else:
            self._printer.summary(source.name, self._selected)

    def _select(self, source: Source) -> None:
        args = self._args
        most = 1 if args.quiet or args.files_with_matches else args.max_count
        with Input(args, IndexReader, [source]) as trees:
            for index in trees:
                found = self._found(index)
                if bool(found) == args.invert_match:
                    continue
                shown = [0] if args.tree or args.invert_match else found
                shown = shown[: most - self._selected] if most else shown
                self._printer.nodes(source.name, trees.line, index, shown, found)
                self.has_selected, self._selected = True, self._selected + len(shown)
                if self._selected == most:
                    return

    def _found(self, index: Index) -> list[int]:
        found: list[int] = []
        name = self._args.name
        for pattern in self._patterns:
            more = pattern.named(index, name) if name else pattern.matches(index)
            found = sorted({*found, *more}) if found else more
        return found

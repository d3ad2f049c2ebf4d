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
from typing import NoReturn

from pcfg_tool.cli import console
from pcfg_tool.cli.grep_output import Printer
from pcfg_tool.cli.grep_search import Titled, print_counts, print_matches
from pcfg_tool.cli.head_tables import add_heads, head_rules
from pcfg_tool.cli.indexed_input import IndexedFiles
from pcfg_tool.cli.options import UsageError, add_tree_input, at_least
from pcfg_tool.cli.sources import open_source
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError, listed
from pcfg_tool.query.search import Pattern

EXAMPLE = """
echo '(ROOT (NP (NP (NNS dogs)) (PP (IN with) (NP (NNS hats)))))' | pcfg_tool grep 'NP < PP'
echo '(ROOT (NP (JJ big) (JJ red) (NNS hats)))' | pcfg_tool grep --words --name a 'NP < JJ=a'
echo 'It was sold.' | pcfg_tool parse --raw --json | pcfg_tool grep --table --known passive
"""
FAILURE_STATUS = 2
_TREGEX_FLAGS = {
    "t": "is --words here",
    "w": "is --tree here",
    "W": "is --tree here, which colours the match; --kwic shows it in its sentence",
    "C": "is -c here",
    "o": "is not needed: each node is printed once, unless --name asks for all that have a name",
    "s": "is not needed: a tree is printed on one line, and `pcfg_tool draw` draws it",
    "x": "has no twin: -n gives the line of each match, and --table also its offsets",
    "u": "is the column `label` of --table here",
    "T": "has no twin: `pcfg_tool read` prints all trees",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] PATTERN [FILE ...]"
    # argparse has no public way to say that -NONE- and -LRB- are not options.
    parser._negative_number_matcher = re.compile(r"-[A-Z]+-")
    vars(parser)["error"] = lambda message: _refuse(parser, message)
    add_tree_input(parser)
    add = parser.add_argument_group("patterns").add_argument
    add("-e", "--pattern", action="append", default=[], metavar="P", help="in place of PATTERN")
    add("-f", "--file", action="append", default=[], help="read patterns from a file")
    described = "a construction such as passive; `--known list` describes them"
    add("--known", action="append", default=[], metavar="NAME", help=described)
    add("-i", "--ignore-case", action="store_true", help="labels and words match in any case")
    add("-v", "--invert-match", action="store_true", help="select the trees with no match")
    add_heads(parser, "syntactic")
    add = parser.add_argument_group("output").add_argument
    add("--tree", action="store_true", help="each tree that has a match, whole and once")
    add("--words", action="store_true", help="only the words")
    add("--name", action="append", default=[], help="the nodes with this name; more make columns")
    add("--table", action="store_true", help="CSV: a row for each match; with -c, for each file")
    add("--kwic", action="store_true", help="a concordance: each match in its sentence, aligned")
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
    if "list" in args.known:
        return _describe_known()
    _check(args)
    rules = head_rules(args)
    patterns = _patterns(args, rules)
    names = list(dict.fromkeys(name for _, pattern in patterns for name in pattern.names))
    for name in args.name:
        if name not in names:
            hint = f"there are {listed(names)}" if names else f"write NP={name} to give that name"
            raise UsageError(f"the pattern names no node {name!r}; {hint}")
    files = IndexedFiles(args, reads_on=args.table or args.kwic)
    if args.table and args.count:
        has_selected = print_counts(files, patterns, args)
    else:
        printer = _printer(args, rules, args.name or names, len(patterns) > 1)
        has_selected = print_matches(files, patterns, printer, args)
    if files.has_failed and not (args.quiet and has_selected):
        return FAILURE_STATUS
    return int(not has_selected)


def _refuse(parser: argparse.ArgumentParser, message: str) -> NoReturn:
    """The option parser's error, with our spelling of any flag of Tregex's that was typed."""
    typed = "".join(text for text in console.arguments if re.fullmatch("-[^-efm]{1,8}", text))
    if "unrecognized" in message or "ignored explicit" in message:
        for flag, advice in _TREGEX_FLAGS.items():
            message += f"\nTregex's -{flag} {advice}" * (flag in typed)
    argparse.ArgumentParser.error(parser, message)


def _describe_known() -> int:
    from textwrap import fill

    from pcfg_tool.query.library import known_patterns

    for name, entry in known_patterns().items():
        console.emit(fill(f"{name:<21}{entry.description}", 100, subsequent_indent=" " * 21))
    return 0


def _check(args: argparse.Namespace) -> None:
    """Refuse what does not go together. With no other pattern, take the first argument as one."""
    if not (args.pattern or args.file or args.known):
        if not args.files:
            raise UsageError("give a pattern, such as 'NP < PP'")
        args.pattern = [args.files.pop(0)]
    if "-" in args.file and "-" in (args.files or ["-"]):
        raise UsageError("the patterns and the trees cannot both come from stdin")
    if args.name and args.invert_match:
        raise UsageError("--name does not go with -v, as a tree with no match has no named nodes")
    if args.table and args.kwic:
        raise UsageError("choose --table or --kwic")
    if args.table and args.count and args.max_count:
        raise UsageError("-m does not go with a table of counts")
    if args.quiet or args.files_with_matches:
        args.table = args.kwic = False
    args.name = list(dict.fromkeys(args.name))


def _patterns(args: argparse.Namespace, rules: HeadRules) -> list[Titled]:
    """The patterns of --known, -e and -f. For a table, each line of a file is one of its own."""
    patterns: list[Titled] = []
    if args.known:
        from pcfg_tool.query.library import known_pattern

        try:
            patterns += [(e.name, e.pattern(rules)) for e in map(known_pattern, args.known)]
        except InputError as error:
            raise UsageError(str(error)) from None
    texts: list[tuple[str, str | None]] = [(text, None) for text in args.pattern]
    for source in (open_source(args, path, "patterns") for path in args.file):
        texts.append(("\n".join(source.lines()), source.name))
    for text, file in texts:
        whole = Pattern(text, rules, args.ignore_case, file, console.warn)
        if args.table and whole.lines[1:]:
            for line in whole.lines:
                patterns.append((line, Pattern(line, rules, args.ignore_case, warn=lambda _: None)))
        else:
            patterns.append((whole.lines[0], whole))
    return patterns


def _printer(
    args: argparse.Namespace, rules: HeadRules, names: list[str], has_several: bool
) -> Printer:
    if args.count or not (args.table or args.kwic):
        return Printer(args)
    from pcfg_tool.cli.grep_tables import Concordance, Table

    return Table(args, rules, names, has_several) if args.table else Concordance(args, rules)

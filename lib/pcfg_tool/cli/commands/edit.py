"""Edit trees where a Tregex pattern matches, in Tsurgeon's language: sed for trees.

  delete A...   prune A...          remove nodes; prune also removes the parents left empty
  excise A B                        put B's children in A's place; A is B, or above it
  relabel A NP   relabel A /x/y/    a new label; or replace by a regular expression
  insert A|TREE POSITION            POSITION is $+ B or $- B: before or after B;
  move A POSITION   moveprune ...   or >1 B, >-1 B: as its first child, as its last
  replace A B|TREE...               createSubtree LABEL|TREE A [B]       coindex A...
  adjoin (X (Y@)) A                 adjoinH keeps A as the root, and adjoinF as the foot @
  if [not] exists A OPERATION       [OPERATION] [OPERATION]

An edit is repeated until its pattern no longer matches. A tree that is pruned away leaves no line.
A line of `parse --json` stays one, with its file and offsets. docs/editing.md tells more.
"""

import argparse
import os
import re

from pcfg_tool.cli import console
from pcfg_tool.cli.head_tables import add_heads, head_rules
from pcfg_tool.cli.indexed_input import IndexedFiles
from pcfg_tool.cli.options import UsageError, add_tree_input
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.query.editing.notation import OPENING
from pcfg_tool.query.editing.rules import Rule, edited
from pcfg_tool.query.editing.scripts import Edit, read_script, typed_edit, with_macros
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.trees.records import Record

EXAMPLE = """
echo '(S (NP (DT a) (NN cat)) (VP (VBD sat)) (. .))' | pcfg_tool edit '/^[.,]$/=a < __' 'prune a'
echo '(NP (DT a) (JJ red) (NN hat))' | pcfg_tool edit 'JJ=a $+ NN=b > NP' 'createSubtree NOM a b'
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "%(prog)s [OPTIONS] PATTERN OPERATION... [FILE ...]\n"
        "       %(prog)s [OPTIONS] -f SCRIPT [FILE ...]"
    )
    # argparse has no public way to say that -NONE- and -LRB- are not options.
    parser._negative_number_matcher = re.compile(r"-[A-Z]+-")
    add_tree_input(parser)
    add = parser.add_argument
    add(
        "-f", "--file", action="append", default=[], metavar="SCRIPT", help="read edits from a file"
    )
    add("--macros", metavar="FILE", help="lines of a text in the patterns, a tab, its replacement")
    add_heads(parser, "collins")


def run(args: argparse.Namespace) -> int:
    edits = _edits(args)
    heads = head_rules(args)
    rules = [Rule(pattern, operations, heads, console.warn) for pattern, operations in edits]
    files = IndexedFiles(args, reads_on=True, repeats=False)
    for source in files:
        with files.trees(source) as trees:
            for index in trees:
                try:
                    line = _line(index, trees.record, rules)
                except InputError as error:
                    console.say(f"{trees.place}: {error.cause}")
                    return 1
                if line is not None:
                    console.emit(line)
    return int(files.has_failed)


def _line(index: Index, record: Record, rules: list[Rule]) -> str | None:
    if record.fields:
        from pcfg_tool.query.editing.records import edited_fields
        from pcfg_tool.report.glyphs import as_json

        fields = edited_fields(record.fields, index, rules)
        return None if fields is None else as_json(fields)
    if (result := edited(index, rules)) is None:
        return None
    return record.columns + (result.text(0) if result.size > 1 else f"({result.label(0)})")


def _edits(args: argparse.Namespace) -> list[Edit]:
    """The edits of -f, or else of the first arguments, which are then taken from the files."""
    if args.file:
        if "-" in args.file and "-" in (args.files or ["-"]):
            raise UsageError("the script and the trees cannot both come from stdin")
        scripts = (open_source(args, path, "a script") for path in args.file)
        edits = [edit for script in scripts for edit in read_script(script)]
    elif len(args.files) < 2:
        raise UsageError("give a pattern and an operation, as in 'PP=a' 'prune a'; or -f SCRIPT")
    else:
        pattern, *operations = args.files.pop(0), args.files.pop(0)
        while args.files and _is_operation(args.files[0]):
            operations.append(args.files.pop(0))
        edits = [typed_edit(pattern, operations)]
    return with_macros(edits, open_source(args, args.macros, "macros")) if args.macros else edits


def _is_operation(argument: str) -> bool:
    """A misspelt one too: it has spaces, and does not end as the name of a file does."""
    seems_one = re.match(OPENING, argument) or re.fullmatch(r"\S+ [^.]*", argument)
    return bool(seems_one) and not os.path.exists(argument)

"""Turn the counts on stdin into a grammar of relative frequencies. Repeated rules are summed.

The counts are the lines of `count` or `reestimate --counts`, or typed rules, each with its
number: `NP -> Det N # 2`.
"""

import argparse
import re

from pcfg_tool.cli.grammars import (
    add_conventions,
    add_grammar_output,
    check_grammar_output,
    conventions,
    write_grammar,
)
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.grammar.formats.count_files import counted_grammar
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.trees.sentences import looks_like_tree

EXAMPLE = """
echo '(S (NP (N Dogs)) (VP (V bark)))' | pcfg_tool count | pcfg_tool normalise
printf 'NP -> Det N # 2\\nNP -> John # 1\\n' | pcfg_tool normalise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_output(parser)
    add_conventions(parser)
    add_encoding(parser)


def run(args: argparse.Namespace) -> None:
    check_grammar_output(args.output)
    source, asked = open_source(args, expects="counts"), conventions(args)
    first = source.first_line()
    if not first or first[0] == "{" or looks_like_tree(first) or re.fullmatch(r"\([^>→]*", first):
        write_grammar(counted_grammar(source), args.output, asked.log_base)
    else:
        write_grammar(_typed_frequencies(source, asked), args.output, asked.log_base)


def _typed_frequencies(source: Source, asked: Conventions) -> Grammar:
    from pcfg_tool.grammar.formats.notation import read_any_notation
    from pcfg_tool.grammar.symbols import normalised

    counts = read_any_notation(source, conventions=asked._replace(counts=True, log_base=None))
    if not isinstance(counts, Grammar):
        raise InputError("a feature grammar takes no weights", source.name)
    seen = {rule: times for rule, times in counts.in_typed_order().items() if times}
    if not seen:
        raise InputError("every count is 0, so there is no grammar to write", source.name)
    return Grammar.of_productions(normalised(seen), counts.start)

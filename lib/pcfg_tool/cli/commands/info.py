"""Describe a grammar or a model. With no file named, describe the bundled English model."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.kinds import DEFAULT_KIND, STORED_KINDS
from pcfg_tool.parsers.build import kind_module
from pcfg_tool.report.description import Facts, feature_facts, grammar_facts

EXAMPLE = """
echo '(ROOT (N dogs) (V bark))' | pcfg_tool induce g
pcfg_tool info g.rules g.lexicon
"""


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = "RULES LEXICON, a .cfg, .pcfg or .fcfg file, a compiled grammar, or a model"
    add_grammar_input(parser, kinds, is_optional=True)


def run(args: argparse.Namespace) -> None:
    with open_grammar(args) as files:
        facts = _facts(files)
    width = max(map(len, facts)) + 2
    for name, value in facts.items():
        shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value))
        console.emit(f"{name + ':':<{width}}{shown}")


def _facts(files: GrammarFiles) -> Facts:
    if stored := files.stored:
        version: Facts = {"format version": stored.version}
        if not files.is_model:
            return {"kind": "compiled grammar"} | version | grammar_facts(files.grammar)
        name = STORED_KINDS[stored.kind].name
        title = "trained model" if name == DEFAULT_KIND else f"trained model, {name}"
        return {"kind": title} | version | kind_module(stored).facts(stored)
    if not isinstance(files.written, Grammar):
        return {"kind": "feature grammar"} | feature_facts(files.written)
    kind = "grammar in NLTK's notation" if files.is_notation else "rules and lexicon"
    return {"kind": kind} | grammar_facts(files.grammar)

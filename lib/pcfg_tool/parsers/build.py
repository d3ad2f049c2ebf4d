"""From a grammar or a model, and options, to a parser. Each is imported only when it is chosen."""

import importlib
import os
import sys
from collections.abc import Container
from typing import TYPE_CHECKING, Any, Protocol

from pcfg_tool.errors import OptionError, option
from pcfg_tool.files.bundled import bundled
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.start import with_start
from pcfg_tool.kinds import STORED_KINDS
from pcfg_tool.parsers.base import MAX_LENGTH, MODEL_LENGTHS, Parser
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.trees.unknown import STAND_INS

if TYPE_CHECKING:
    from pcfg_tool.files.stored import Stored
    from pcfg_tool.grammar.features.notation import FeatureGrammar
    from pcfg_tool.parsers.chart.sums import Sums

FEATURE_OPTIONS = "start tagged ignore_case paradigm kbest all count trace"


class KindModule(Protocol):
    """What `parsers/NAME/kind.py` has, for each kind of model."""

    def build(self, stored: "Stored", options: ParseOptions) -> Any:
        """A Parser. `tagged.MarkedInput` says what the options `tagged` and `bracketed` need.

        It may have a `vocabulary`, which holds the words that it was trained on.
        """

    def facts(self, stored: "Stored") -> dict[str, str | int]:
        """The rows that `info` prints."""


def build(files: GrammarFiles, options: ParseOptions) -> "Parser | Sums":
    """A parser, or for `probability` the sums. OptionError if an option cannot be honoured."""
    if files.stored and files.is_model:
        return model_parser(files.stored, options)
    options.refuse("a plain grammar; it needs a model", "bracketed", "functions", "encoder")
    if files.is_notation and not isinstance(files.written, Grammar):
        if not (options.textbook or options.trace_to):
            return _feature_parser(files.written, options)
        plain = "the plain grammar of `pcfg_tool export`, with the features spelled out"
        options.warn(f"the steps and the trees are those of {plain}")
    from pcfg_tool.parsers.paradigms import grammar_parser

    # The guide of `fast` knows only the lexicon's tags, and given tags leave it little to prune.
    parser: Any = grammar_parser(files, options._replace(fast=options.fast and not options.tagged))
    if options.tagged:
        from pcfg_tool.parsers.tagged_grammar import TaggedGrammarParser, TaggedLookup

        options.refuse(f"{option('tagged', True)}, as its weights count on the lexicon's", "astar")
        parser.workspace.lookup = lookup = TaggedLookup(files.tables, options)
        return TaggedGrammarParser(parser, lookup)
    if options.ignore_case:
        parser.workspace.lookup = Lookup(
            files.tables, STAND_INS[options.unknown], ignores_case=True
        )
    return parser  # type: ignore[no-any-return]


def length_limit(files: GrammarFiles, asked: int | None) -> int:
    """The most words that a sentence may have."""
    if asked is not None:
        return asked
    kind = files.stored and STORED_KINDS.get(files.stored.kind)
    if not kind:
        return MAX_LENGTH
    return sys.maxsize if kind.is_linear else MODEL_LENGTHS.get(kind.name, MAX_LENGTH)


def is_english(files: GrammarFiles) -> bool:
    """Whether this is one of the bundled English models."""
    paths = (bundled(f"{name}.model") for name in ("english", "english-large", "generative"))
    is_file = files.is_stored and not files.is_held and os.path.isfile(files.name)
    return is_file and any(
        os.path.isfile(own) and os.path.samefile(own, files.name) for own in paths
    )


def vocabulary(parser: Any) -> Container[str] | None:
    """The words that a parser knows, which running text keeps whole."""
    workspace = getattr(parser, "workspace", None)
    return workspace.lookup if workspace else getattr(parser, "vocabulary", None)


def kind_module(stored: "Stored") -> KindModule:
    """The code for a model's file."""
    return importlib.import_module(STORED_KINDS[stored.kind].module("parsers", "kind"))


def model_parser(stored: "Stored", options: ParseOptions) -> Parser:
    """A parser for a model of any kind."""
    kind = STORED_KINDS[stored.kind]
    if options.start:
        raise OptionError(no_start_for_model())
    options.refuse_all_but(kind.title, kind.parse_options)
    parser = kind_module(stored).build(stored, options)
    if options.tagged or options.bracketed:
        from pcfg_tool.parsers.tagged import MarkedInput

        phrases = kind_module(stored).facts(stored)["phrases"] if options.bracketed else ""
        return MarkedInput(parser, options, str(phrases).split())
    return parser  # type: ignore[no-any-return]


def no_start_for_model() -> str:
    """Why a model takes no start symbol, and what to do."""
    remedy = f"put [NP … ] around the whole sentence, with {option('bracketed', True)}"
    return f"{option('start')} does not go with a model; to force a top phrase, {remedy}"


def _feature_parser(grammar: "FeatureGrammar", options: ParseOptions) -> Parser:
    from pcfg_tool.parsers.features.parser import FeatureParser

    options.refuse("a feature grammar", "unknown")
    options.refuse_all_but("a feature grammar, which has no weights", FEATURE_OPTIONS)
    if options.paradigm:
        options.warn(
            "a feature grammar has a parser of its own; "
            f"for {option('paradigm', options.paradigm)}, make a plain one with `pcfg_tool export`"
        )

    def parser_for(rules: "FeatureGrammar") -> Parser:
        return FeatureParser(rules, options.max_steps, options.trace)

    grammar = with_start(grammar, options.start)
    if not (options.tagged or options.ignore_case):
        return parser_for(grammar)
    from pcfg_tool.parsers.feature_tokens import FeatureTokens

    return FeatureTokens(grammar, parser_for, options)

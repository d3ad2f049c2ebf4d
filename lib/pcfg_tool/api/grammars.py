"""Grammars and models: reading, training and saving them."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

from pcfg_tool.api.arguments import Path, all_trees
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import Conventions, log_base
from pcfg_tool.grammar.features.notation import FeatureGrammar
from pcfg_tool.grammar.formats.course_files import save_grammar
from pcfg_tool.grammar.formats.loading import GrammarFiles, HeldGrammar
from pcfg_tool.grammar.formats.notation import read_any_notation
from pcfg_tool.grammar.rules import Grammar, show_rule
from pcfg_tool.kinds import DEFAULT_KIND
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree


@dataclass(frozen=True)
class Model:
    """What `train` gives, for `load` and `save`. `content` is the bytes of its file."""

    content: bytes

    def __repr__(self) -> str:
        return f"<Model of {len(self.content):,} bytes>"


AnyGrammar: TypeAlias = Grammar | FeatureGrammar | Model | Path
LogBase: TypeAlias = float | str | None


def opened(
    grammar: AnyGrammar | None,
    lexicon: Path | None = None,
    *,
    log_weights: LogBase = None,
    characters: bool = False,
    tagged: bool = False,
) -> GrammarFiles:
    """Whatever a function takes as a grammar or a model, in the form that commands have it in."""
    conventions = Conventions(log_base(log_weights), characters, tagged)
    if isinstance(grammar, (Grammar, FeatureGrammar, Model)):
        return HeldGrammar(grammar.content if isinstance(grammar, Model) else grammar, conventions)
    paths = [os.fspath(path) for path in (grammar, lexicon) if path is not None]
    if isinstance(grammar, str) and not os.path.exists(grammar) and _has_rule(grammar):
        raise InputError("expected a path, but these are rules; read_grammar(text) reads them")
    return GrammarFiles(paths, conventions=conventions)


def _has_rule(text: str) -> bool:
    return any(arrow in text for arrow in ("->", "→", "::="))


def read_grammar(
    text: str,
    *,
    patterns: bool = False,
    log_weights: LogBase = None,
    characters: bool = False,
    tagged: bool = False,
) -> Grammar | FeatureGrammar:
    """The grammar that a text spells out. `patterns` allows the /regex/ terminals of `match`.

    `log_weights` names the base if the text has logarithms; a Grammar holds the weights themselves.
    With `characters` every character is a symbol. With `tagged` a tag needs no rule.
    """
    if isinstance(text, os.PathLike) or (not _has_rule(text) and os.path.isfile(text)):
        raise InputError("expected rules, but this is a path; load(path) reads it", str(text))
    conventions = Conventions(log_base(log_weights), characters, tagged)
    return read_any_notation(Source.of_text(text), patterns, conventions=conventions)


def train(
    trees: Iterable[Tree],
    rounds: int | None = None,
    *,
    kind: str = DEFAULT_KIND,
    best: bool = False,
    grammars: int | None = None,
    seed: int = 0,
    dev: Iterable[Tree] | None = None,
    base: str | None = None,
    heads: Path | None = None,
    encoder: Path | None = None,
    from_model: Model | Path | None = None,
    jobs: int = 1,
    checkpoint: Path | None = None,
) -> Model:
    """The model that `pcfg_tool train` makes of raw trees."""
    given = locals()
    options = TrainOptions(**{name: given[name] for name in TrainOptions._fields if name in given})
    options = options._replace(
        dev=None if dev is None else list(all_trees(dev)),
        heads=None if heads is None else HeadRules.load(heads),
        encoder=None if encoder is None else os.fspath(encoder),
        checkpoint=None if checkpoint is None else os.fspath(checkpoint),
    )
    from pcfg_tool.training import run

    if from_model is not None:
        options = options._replace(from_model=run.model_to_adapt(opened(from_model)))
    return Model(run.train(all_trees(trees), options, Monitor()))


def save(grammar: Grammar | Model, stem: Path) -> None:
    """Write a model to the file `stem`, or a grammar to STEM.rules, .lexicon and .words."""
    if isinstance(grammar, Model):
        write_files({os.fspath(stem): grammar.content})
        return
    advice = "keep its text, or convert that with `pcfg_tool cnf`"
    if isinstance(grammar, FeatureGrammar):
        raise InputError(f"RULES and LEXICON cannot hold features; {advice}")
    if not isinstance(grammar, Grammar):
        raise TypeError(f"expected a Grammar or a Model, not {type(grammar).__name__}")
    for parent, children in grammar.rules:
        if not children or not all(isinstance(child, str) for child in children):
            rule = show_rule(parent, children)
            raise InputError(f"RULES and LEXICON cannot hold `{rule}`; {advice}")
    save_grammar(grammar, os.fspath(stem))

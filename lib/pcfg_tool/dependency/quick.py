"""Heads and dependencies for many trees: the rules of `heads` and `convert`, remembered by kernels.

An object here belongs to one thread.
"""

from collections.abc import Callable

from pcfg_tool.dependency import english
from pcfg_tool.dependency.analysis_kernel import Analysis, may_have_marks
from pcfg_tool.dependency.conllu import conllu_block
from pcfg_tool.dependency.convert import dependencies, dependency_steps, form_and_lemma
from pcfg_tool.dependency.coverage import is_strange, may_be_guessed, strange_labels
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import NO_HEAD_WORD, head_steps, mark, without_marks
from pcfg_tool.dependency.phrases import split_label
from pcfg_tool.dependency.phrases_kernel import Phrases
from pcfg_tool.dependency.steps import Step
from pcfg_tool.trees.clean import ROOT_LABELS, without_morphology
from pcfg_tool.trees.flat_kernel import FlatTree, flattened

Warn = Callable[[list[str]], None]
_MOST_VALUES = 50_000


class _Reader:
    """Takes trees through steps. `warn` gets the first `strange_labels` of any tree."""

    def __init__(
        self,
        rules: HeadRules,
        steps: list[Step],
        spell: Callable[[str, str, str], str],
        warn: Warn | None,
    ) -> None:
        self._rules, self._warn = rules, warn
        self._steps, self._spell = steps, spell
        self._analysis = self._new()

    def read(self, flat: FlatTree) -> Analysis:
        if self._analysis.size > _MOST_VALUES:
            self._analysis = self._new()
        self._analysis.read(flat)
        if self._warn and (categories := self._analysis.categories_if_strange()):
            rules = self._rules
            if may_be_guessed(categories, rules) and (labels := strange_labels(flat.tree(), rules)):
                self._warn(labels)
                self._warn = None
        return self._analysis

    def _new(self) -> Analysis:
        return Analysis(Phrases(self._describe, english.keyword, self._spell), self._steps)

    def _describe(self, label: str) -> tuple[str, frozenset[str], str, bool]:
        written, functions = split_label(label)
        category = self._rules.category(written)
        return category, functions, without_morphology(label), is_strange(category, self._rules)


class Lexicaliser:
    """Does what `heads.lexicalise` does."""

    def __init__(self, rules: HeadRules, warn: Warn | None = None) -> None:
        steps = head_steps(rules, rules.reads_functions)
        self._reader = _Reader(rules, steps, lambda word, _, tag: mark(word, tag), warn)

    def lexicalised(self, flat: FlatTree) -> FlatTree:
        """The tree with its head words."""
        if flat.is_noparse:
            return flat
        return self._reader.read(flat).lexicalised(ROOT_LABELS, NO_HEAD_WORD)


class Converter:
    """Does what `convert.dependencies` does."""

    def __init__(self, rules: HeadRules, warn: Warn | None = None) -> None:
        self._rules = rules
        self._reader = _Reader(rules, dependency_steps(rules), _two_columns, warn)

    def conllu(self, flat: FlatTree) -> str:
        """The `conllu_block` of a tree."""
        if analysis := self._analysed(flat):
            return analysis.conllu()
        return conllu_block(next(dependencies([flat.tree()], self._rules)))

    def governors(self, flat: FlatTree) -> list[int]:
        """The column HEAD; nothing for NOPARSE or a tree with no spoken word."""
        analysis = self._analysed(flat)
        return analysis.governors() if analysis else []

    def _analysed(self, flat: FlatTree) -> Analysis | None:
        if may_have_marks(flat):
            flat = flattened(without_marks(flat.tree()))
        if flat.is_noparse or not (analysis := self._reader.read(flat)).word_count:
            return None
        if self._rules.is_universal:
            analysis.uncross_punctuation()
        return analysis


def _two_columns(word: str, category: str, tag: str) -> str:
    return "\t".join(form_and_lemma(word, category, tag))

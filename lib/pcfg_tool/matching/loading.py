"""Read a grammar to match with: its terminals may be patterns, and it may be a bundled one."""

import os
import re

from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.loading import GrammarFiles, without_features
from pcfg_tool.grammar.formats.notation import read_any_notation
from pcfg_tool.grammar.rules import Grammar


def grammar_path(name: str) -> str:
    """The bundled grammar of this name, unless the user has one so called."""
    shipped = bundled(f"grammars/{name}.cfg")
    is_own = os.path.isfile(name) or os.path.isfile(f"{name}.rules")
    return shipped if name.isalnum() and not is_own and os.path.isfile(shipped) else name


def read_patterns(files: GrammarFiles) -> tuple[Grammar, bool]:
    """The grammar, and whether it has the line `#: ignore case`."""
    if files.is_held or not files.is_notation:
        return files.grammar, False
    text = files.source.text()
    again = Source.of_text(text, files.name)
    again.warn = files.source.warn
    grammar = without_features(
        read_any_notation(again, patterns=True, conventions=files.conventions)
    )
    return grammar, ignores_case(text)


def ignores_case(text: str) -> bool:
    """Whether a grammar's text has the line `#: ignore case`."""
    return bool(re.search(r"(?m)^\s*#:\s+ignore\s+case\s*$", text))

"""Read RULES, LEXICON and the words one after another, as `induce` prints them on stdout."""

import re

from pcfg_tool.files.source import Source, tokens
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.grammar.formats.course_files import read_grammar
from pcfg_tool.grammar.formats.numbers import DECIMAL
from pcfg_tool.grammar.rules import Grammar

_WEIGHT = rf"(?:{DECIMAL}|-inf)[ \t]*$"
_RULE = rf"(?ma)\s*\S+ -> .*[ \t]{_WEIGHT}"
_ENTRY = rf"(?ma)^(?![|%]\s)(?P<tag>\S+)[ \t]+(?!-?->|[→⟶⇒])(?P<word>\S+)[ \t]+{_WEIGHT}"
_ROOTS = ("ROOT", "TOP", "VROOT")


def lexicon_offset(text: str) -> int | None:
    """Where the lexicon begins, if the text is such a file."""
    last = text.rstrip().rpartition("\n")[2]
    if len(tokens(last)) > 3:
        return None
    has_rules = re.match(_RULE, text)
    entry = (re.search if has_rules else re.match)(_ENTRY, text)
    if not entry or re.compile(r"\n\S+ -> \S+ \S").search(text, entry.start()):
        return None
    has_words = len(tokens(last)) == 1 and f" {last} " in text[entry.start() :]
    is_child = f" {entry['tag']} " in text[: entry.start()] and entry["tag"] != "#"
    return entry.start() if has_words or is_child else None


def read_one_file(source: Source, offset: int, conventions: Conventions) -> Grammar:
    """The grammar, with the likeliest start symbol if it has no ROOT."""
    text = source.text()
    entries = text[offset:].split("\n")
    while len(tokens(entries[-1])) < 2:
        entries.pop()
    halves = text[:offset], "\n" * text.count("\n", 0, offset) + "\n".join(entries)
    rules, lexicon = (Source.of_text(half, source.name) for half in halves)
    rules.warn = lexicon.warn = source.warn
    grammar = read_grammar(rules, lexicon, conventions)
    return grammar._replace(start=None if (start := likely_start(grammar)) == "ROOT" else start)


def likely_start(grammar: Grammar) -> str:
    """A root's usual name, else a phrase that is no rule's child, else S, else the first."""
    parents = dict.fromkeys(parent for parent, _ in grammar.rules or grammar.lexicon)
    children = {c for parent, row in grammar.rules for c in row if c != parent}
    tops = [parent for parent in parents if parent not in children]
    wishes = [*_ROOTS, *["S"] * ("S" in tops or len(tops) != 1), *tops, *parents]
    return next(label for label in wishes if label in parents)

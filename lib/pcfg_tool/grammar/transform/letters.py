"""Cut a grammar's words into their characters."""

from typing import TYPE_CHECKING

from pcfg_tool.grammar.conventions import characters_of
from pcfg_tool.grammar.rules import Child, Grammar, Rule, Word
from pcfg_tool.trees.sentences import escape, unescape

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar


def in_characters(grammar: "Grammar | FeatureGrammar") -> "Grammar | FeatureGrammar":
    """`N -> 'dog'` becomes `N -> 'd' 'o' 'g'`."""
    if not isinstance(grammar, Grammar):
        cut = [
            tuple(c for part in rule for c in (_letters(part) if isinstance(part, str) else [part]))
            for rule in grammar.rules
        ]
        return grammar._replace(rules=list(dict.fromkeys(cut)))
    rules: dict[Rule, float] = {}
    for (parent, children), weight in grammar.in_typed_order().items():
        row: list[Child] = []
        for child in children:
            row += map(Word, _letters(child.text)) if isinstance(child, Word) else [child]
        rules[parent, tuple(row)] = rules.get((parent, tuple(row)), 0.0) + weight
    return Grammar.of_productions(rules, grammar.start)


def _letters(word: str) -> list[str]:
    """Brackets stay spelled as they were."""
    letters = characters_of(plain := unescape(word))
    return letters if plain == word else list(map(escape, letters))

from pcfg_tool.grammar.rules import Entry, Rule
from pcfg_tool.trees import Tree

def add_rules(tree: Tree, rules: dict[Rule, int], lexicon: dict[Entry, int]) -> Tree | None: ...

from array import array

from pcfg_tool.grammar.latent.substates import Substates
from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.forest.rules import Evidence

class Rescorer:
    def __init__(self, rules: memoryview, grammar: Substates, tag_starts: array[int]) -> None: ...
    def rescore(self, forest: Forest, evidence: Evidence) -> bool: ...

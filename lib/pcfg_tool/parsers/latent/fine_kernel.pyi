from array import array

from pcfg_tool.grammar.latent.model import Substates
from pcfg_tool.parsers.latent.evidence import Evidence
from pcfg_tool.parsers.latent.forest_kernel import Forest

class Rescorer:
    def __init__(self, rules: memoryview, grammar: Substates, tag_starts: array[int]) -> None: ...
    def rescore(self, forest: Forest, evidence: Evidence) -> bool: ...

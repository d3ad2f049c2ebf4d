"""The public Python API, which `pcfg_tool` hands out. docs/python.md describes it."""

from pcfg_tool.api.nltk_trees import from_nltk as from_nltk
from pcfg_tool.api.nltk_trees import to_nltk as to_nltk
from pcfg_tool.api.parsing import Parser as Parser
from pcfg_tool.api.parsing import load as load
from pcfg_tool.api.parsing import parse as parse
from pcfg_tool.api.stages import read_trees as read_trees
from pcfg_tool.api.stages import save as save
from pcfg_tool.api.stages import smooth as smooth
from pcfg_tool.api.stages import unk as unk
from pcfg_tool.errors import InputError as InputError
from pcfg_tool.grammar.counts import induce as induce
from pcfg_tool.grammar.rules import Grammar as Grammar
from pcfg_tool.parsers.base import NoParse as NoParse
from pcfg_tool.parsers.base import Parse as Parse
from pcfg_tool.report.scoring import Scores as Scores
from pcfg_tool.report.scoring import evaluate as evaluate
from pcfg_tool.trees import Tree as Tree
from pcfg_tool.trees.binarise import binarise as binarise
from pcfg_tool.trees.binarise import debinarise as debinarise
from pcfg_tool.trees.brackets import read_tree as read_tree

"""The tree, brackets in and out, and the stages that rewrite trees."""

from pcfg_tool.trees.tree_kernel import Tree

__all__ = ["Tree"]

"""Grammars whose symbols are split into substates that no treebank shows."""

"""Search trees with Tregex's pattern language (Levy and Andrew 2006). docs/searching.md has it.

`notation.py` reads a pattern into `conditions.py`, and `search.py` holds those against a tree.
They work on sets of nodes, so a pattern takes linear time unless it refers back to a name.
"""

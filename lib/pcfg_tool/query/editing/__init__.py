"""Edit trees in Tsurgeon's language (Levy and Andrew 2006). docs/editing.md has it.

`scripts.py` reads a file into `rules.py`, which apply operations while a pattern matches.
`notation.py` reads an operation into one of `operations.py`, which change the `nodes.py` of a tree.
"""

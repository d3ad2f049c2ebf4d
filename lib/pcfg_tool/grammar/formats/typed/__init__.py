"""The parts of `notation.py`, the reader of grammars as people type them."""

"""Learn probabilistic context-free grammars from treebanks, and parse with them."""

__version__ = "0.1.0"
__all__: list[str] = []

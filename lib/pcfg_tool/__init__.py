"""Learn probabilistic context-free grammars from treebanks, and parse with them.

The names in `__all__` are the public API. Each is imported on first use, so that commands, which
need few of them, start quickly.
"""

TYPE_CHECKING = False  # as in `typing`, which is slow to import
if TYPE_CHECKING:
    from pcfg_tool.api import *  # noqa: F403

__version__ = "0.1.0"
__all__ = [  # noqa: F405
    "Found",
    "Grammar",
    "InputError",
    "Match",
    "Model",
    "NoParse",
    "Parse",
    "ParsedSentence",
    "Parser",
    "Phrase",
    "Scores",
    "Surprisal",
    "Token",
    "Tree",
    "Word",
    "automaton",
    "binarise",
    "debinarise",
    "dependencies",
    "draw",
    "edit",
    "evaluate",
    "from_nltk",
    "generate",
    "grep",
    "induce",
    "load",
    "match",
    "measure",
    "parse",
    "parse_text",
    "parse_texts",
    "read_grammar",
    "read_tree",
    "read_trees",
    "reestimate",
    "rerank",
    "save",
    "score",
    "smooth",
    "surprisal",
    "to_nltk",
    "tokenise",
    "train",
    "unk",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from pcfg_tool import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

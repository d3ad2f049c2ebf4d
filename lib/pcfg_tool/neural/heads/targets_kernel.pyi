from pcfg_tool.trees import Tree

TOP: str
GLUE: str
NO_PHRASE: str
INNER: str

def binary_spans(tree: Tree) -> list[tuple[int, int, str, tuple[str, ...]]]: ...
def in_context(tree: Tree) -> list[tuple[Tree, tuple[int, int, str, str, str, str]]]: ...

from pcfg_tool.trees.atoms_kernel import Renaming
from pcfg_tool.trees.flat_kernel import FlatTree

def cleaned(
    drops_empty: bool, labels: Renaming | None, tags: Renaming | None, tree: FlatTree
) -> FlatTree | None: ...
def wrapped(tree: FlatTree) -> FlatTree: ...

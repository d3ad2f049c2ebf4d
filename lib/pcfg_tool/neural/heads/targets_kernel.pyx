"""Walk a cleaned tree for the heads' targets. Its labels may have function tags."""

from pcfg_tool.trees.tree_kernel cimport Tree, is_preterminal

from pcfg_tool.trees.clean import bare_label, bare_tag

# No label has a space. Glue joins any phrases under the root, and no tree has it.
TOP, GLUE, NO_PHRASE = " top", " glue", " none"
INNER = " inner "  # before a phrase's label, it names all of its children but the first


cdef inline str bare(Tree node):
    return bare_tag(node.label) if is_preterminal(node) else bare_label(node.label)


cdef int add_spans(Tree node, tuple above, int start, list spans) except -1:
    """Return where the node ends."""
    while len(node.children) == 1 and not is_preterminal(node):
        above, node = (*above, bare(node)), node.children[0]
    cdef int end = start + is_preterminal(node)
    cdef list starts = []
    for child in () if is_preterminal(node) else node.children:
        starts.append(end)
        end = add_spans(child, (), end, spans)
    if len(starts) > 2:
        inner = INNER + bare(node)
        for first in starts[len(starts) - 2:0:-1]:
            spans.append((first, end, inner, ()))
    spans.append((start, end, bare(node), above))
    return end


def binary_spans(Tree tree not None):
    """The spans of a tree that is binarised to the right, with children before their parents.

    Each has its start and end, its tag or its label over two children, and the labels above that.
    """
    cdef list spans = []
    add_spans(tree, (TOP,), 0, spans)
    return spans


cdef int add_contexts(Tree node, str parent, str before, str after, int start, list found) except -1:
    """Return where the node ends."""
    if is_preterminal(node):
        return start + 1
    cdef int place = len(found), end = start, at
    cdef str label = bare(node)
    cdef list inside = ["", *[bare(child) for child in node.children], ""]
    found.append(None)
    for at, child in enumerate(node.children):
        end = add_contexts(child, label, inside[at], inside[at + 2], end, found)
    sisters = f"{label} after {before}", f"{label} before {after}"
    found[place] = node, (start, end, f"{label} in {parent}", *sisters, f"{label} over {inside[1]}")
    return end


def in_context(Tree tree not None):
    """Each phrase in pre-order, with its span and its label beside each neighbour's."""
    cdef list found = []
    add_contexts(tree, "", "", "", 0, found)
    return found

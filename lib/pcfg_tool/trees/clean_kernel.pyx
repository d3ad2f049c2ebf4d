"""The inner loops of cleaning: each copies a flat tree in one pass."""

from pcfg_tool.trees.atoms_kernel cimport Renaming
from pcfg_tool.trees.flat_kernel cimport (
    FlatTree, Node, add_word, begin, close_before, close_node, finish, is_empty_tag, is_tag, is_word,
    open_like, open_node, put, space,
)


def cleaned(bint drops_empty, Renaming labels, Renaming tags, FlatTree tree not None):
    """Without empty elements if it `drops_empty`, and renamed unless those are None.

    None if no word is left.
    """
    cdef FlatTree flat = begin(tree, tree.count)
    cdef Node *old
    cdef int at = 0
    while at < tree.count:
        old = tree.nodes + at
        if is_word(old):
            add_word(flat, old.text, old.size)
        elif drops_empty and is_empty_tag(old):
            at = old.end - 1
        else:
            open_like(flat, old, old.text, old.size)
            if labels is not None and tags is not None:
                (tags if is_tag(old) else labels).rename(flat, flat.nodes + flat.current)
        at += 1
        while flat.depth > tree.nodes[at].depth:
            close_node(flat)
            if drops_empty and not flat.nodes[flat.count - 1].children:
                flat.count -= 1
                flat.nodes[flat.current].children -= 1
    return finish(flat) if flat.count else None


def wrapped(FlatTree tree not None):
    """With the tag 'w' over each word w that has a sibling."""
    cdef FlatTree flat = begin(tree, tree.count)
    cdef Node *old
    cdef char *tag
    cdef int at
    for at in range(tree.count):
        old = tree.nodes + at
        if not is_word(old):
            open_like(flat, old, old.text, old.size)
        elif tree.nodes[old.parent].children == 1:
            add_word(flat, old.text, old.size)
        else:
            tag = space(flat, old.size + 2)
            tag[0] = c"'"
            put(tag + 1, old.text, old.size)[0] = c"'"
            open_node(flat, tag, old.size + 2)
            add_word(flat, old.text, old.size)
            close_node(flat)
        close_before(flat, at + 1)
    return finish(flat)

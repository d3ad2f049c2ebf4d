# cython: boundscheck=True
"""Build a derivation's tree, from its last edge back: a stack holds each finished item's nodes."""

from pcfg_tool.parsers.latent.forest_kernel cimport SKIP, WORD
from pcfg_tool.trees.tree_kernel cimport node


def built(list steps, list shown, list is_binary, list labels, reading_tags, words, tags):
    """The arguments are those of `TreeBuilder` and of its `tree`."""
    cdef list stack = []
    cdef tuple children
    cdef Py_ssize_t place = len(words), rule
    for rule, reading in reversed(steps):
        if rule == WORD:
            place -= 1
            label = (tags[place] if tags else "") or labels[reading_tags[reading]]
            stack.append((node(label, (words[place],)),))
        elif rule != SKIP:
            children = stack.pop()
            if is_binary[rule]:
                children += <tuple>stack.pop()
            for label in shown[rule]:
                children = (node(label, children),)
            stack.append(children)
    return stack[0][0]

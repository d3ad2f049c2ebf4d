# cython: boundscheck=True
"""From a forest to phrases: a derivation's tree, and each phrase's posterior."""

from pcfg_tool.parsers.forest.forest_kernel cimport NONE, SKIP, WORD, Edge, Forest
from pcfg_tool.trees.tree_kernel cimport node

from array import array


def built(list steps, list shown, list is_binary, list labels, reading_tags, words, tags):
    """Build a tree from its last edge back: a stack holds each finished item's nodes."""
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


def phrase_posteriors(Forest forest, list shown):
    """Sum the edges' mean posteriors by label, start and end. `shown` has each rule's labels."""
    cdef int[::1] starts = array("i", [0]) * forest.item_count
    cdef int[::1] lengths = array("i", [1]) * forest.item_count
    cdef dict found = {}
    cdef Edge edge
    cdef int i, start, end
    for i in reversed(range(forest.edge_count)):
        edge = forest.edges[i]
        if edge.rule != WORD:
            lengths[edge.parent] = lengths[edge.right] + (lengths[edge.left] if edge.left != NONE else 0)
    for edge in forest.edges[:forest.edge_count]:
        start, end = starts[edge.parent], starts[edge.parent] + lengths[edge.parent]
        if edge.rule != WORD:
            starts[edge.right] = end - lengths[edge.right]
        if edge.left != NONE:
            starts[edge.left] = start
        if edge.rule >= 0:
            labels = <list>shown[edge.rule]
            for label in set(labels) if len(labels) > 1 else labels:
                phrase = label, start, end
                found[phrase] = found.get(phrase, 0.0) + edge.mean
    return found

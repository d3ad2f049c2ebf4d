# Part of nodes_kernel.pyx: the measures of a tree's shape, each in one pass over its nodes.
# A phrase is a node that is not the root, a tag or a word.

def word_shapes(Index index not None):
    """For each word: its node, depth, phrases opened and closed, and Yngve's and Frazier's scores."""
    cdef Shape* shapes = shapes_of(index)
    cdef int i
    try:
        return [
            (i, shapes[i].depth, shapes[i].opened, shapes[i].closed, shapes[i].yngve, shapes[i].frazier)
            for i in range(index.size)
            if not index.nodes[i].children
        ]
    finally:
        PyMem_Free(shapes)


def shape_totals(Index index not None):
    """The number of words, their greatest depth, and their sums of Yngve's and Frazier's scores."""
    cdef Shape* shapes = shapes_of(index)
    cdef int i, height = 0
    cdef double yngve = 0, frazier = 0
    for i in range(index.size):
        if not index.nodes[i].children:
            height = max(height, shapes[i].depth)
            yngve += shapes[i].yngve
            frazier += shapes[i].frazier
    PyMem_Free(shapes)
    return index.leaf_count, height, yngve, frazier


def dependency_totals(Nodes heads not None, Nodes words not None):
    """The number of dependencies between some words, and the sum of their lengths in those words."""
    cdef Index index = heads.beside(words).index
    cdef int* place = <int*>allocate(index.size * sizeof(int))  # of a node's head word, or NONE
    cdef int i, parent, seen = 0, count = 0
    cdef double length = 0
    for i in range(index.size):
        place[i] = seen if words.has[i] else NONE
        seen += words.has[i]
    for i in reversed(range(1, index.size)):
        if heads.has[i]:
            place[index.nodes[i].parent] = place[i]
    for i in range(1, index.size):
        parent = index.nodes[i].parent
        if not heads.has[i] and place[i] != NONE and place[parent] != NONE:
            count += 1
            length += abs(place[i] - place[parent])
    PyMem_Free(place)
    return count, length


cdef struct Shape:  # of the way from the root down to a node, and with it
    int depth, opened, closed, yngve
    double frazier


cdef Shape* shapes_of(Index index) except NULL:
    cdef Shape* shapes = <Shape*>allocate(index.size * sizeof(Shape))
    cdef Node* node
    cdef int i, to_come
    memset(shapes, 0, sizeof(Shape))
    for i in range(1, index.size):
        node = index.nodes + i
        shapes[i] = shapes[node.parent]
        to_come = index.nodes[node.parent].children - node.place
        shapes[i].yngve += to_come
        if node.place > 1:
            shapes[i].opened, shapes[i].frazier = 0, 0
        if to_come:
            shapes[i].closed = 0
        if node.children > 1 or (node.children and node[1].children):
            shapes[i].depth += 1
            shapes[i].opened += 1
            shapes[i].closed += 1
            shapes[i].frazier += 1.5 if node.label[0] == c'S' else 1
    return shapes

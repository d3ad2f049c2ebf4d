cimport cython


@cython.final
@cython.no_gc
@cython.freelist(1024)
cdef class Tree:
    cdef readonly str label
    cdef readonly tuple children

    cdef list preorder(self)


cdef inline Tree node(str label, tuple children):
    cdef Tree tree = Tree.__new__(Tree)
    tree.label, tree.children = label, children
    return tree


cdef inline bint is_preterminal(Tree tree) noexcept:
    return len(tree.children) == 1 and type(tree.children[0]) is not Tree

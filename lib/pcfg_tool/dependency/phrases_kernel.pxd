# `phrases.Phrase` with no objects: a row of numbers for each node of a FlatTree, under the node's own
# number. A tag's row stands for its word too. A row holds nodes by their numbers, with NONE for no
# node, and strings and sets by their places in `values`.

cimport cython

from pcfg_tool.trees.atoms_kernel cimport Atoms
from pcfg_tool.trees.flat_kernel cimport FlatTree

cdef enum:  # what a rule may ask
    CATEGORY, FUNCTIONS, TRAITS, RELATION, UPOS, XPOS, IS_WORD, CHILDREN, DEPENDENTS
    PARENT, HEAD, ANCHOR, GOVERNOR, BEFORE, AFTER  # nodes
    FIELDS  # the rest are worked out
    CHILD, DEPENDENT  # nodes too, by their place
    TAG, KEYWORD, PRECEDES

cdef enum:
    NONE = -1

cdef struct Row:
    int fields[15]  # CHILDREN and DEPENDENTS count them
    int first_child, first_dependent  # in `children` and `dependents`
    int label, keyword, index, text  # `text` is the node that has its word
    int slot, asked  # for `Decisions`: what it calls this node, and the questions so far, as bits
    long long run  # in which those two hold


# What is known of a word, in the place of its Atom's value.
cdef struct Known:
    int keyword  # plus 1; 0 until it is asked for
    int spelling  # where its latest Spelling lies in `spellings`; 0 for none

# A word as it is printed under one tag. The bytes follow.
cdef struct Spelling:
    int label, size, earlier


@cython.final
cdef class Label:
    cdef str text, category, xpos
    cdef int fields[3]  # its category, functions and xpos
    cdef bint is_empty, is_strange


@cython.final
cdef class Phrases:
    cdef FlatTree flat
    cdef Row *rows
    cdef int *memory
    cdef int *phrases  # those with children, parents first
    cdef int *words  # the spoken ones
    cdef int *children
    cdef int *dependents
    cdef int *spare  # room for four numbers a node
    cdef int phrase_count, word_count, room
    cdef Row blank
    cdef bint has_strange_label
    cdef list values, labels
    cdef dict _numbers
    cdef Atoms _labels, _known
    cdef bytearray spellings
    cdef object _describe, _keyword, _spell

    cdef int number(self, value) except -1
    cdef int lay_out(self, FlatTree flat) except -1
    cdef int _make_room(self, int count) except -1
    cdef int _label(self, const char *text, int size) except -1
    cdef int gather_dependents(self) noexcept
    cdef Spelling *spelling(self, int node) except NULL
    cdef int find_keyword(self, int node) except -1


cdef inline bint gives_node(int question) noexcept:
    return PARENT <= question <= DEPENDENT


cdef inline int answer(Phrases tree, int node, int question, int argument) except -2:
    cdef Row *row = tree.rows + node
    if question < FIELDS:
        return row.fields[question]
    if question == CHILD:
        return tree.children[row.first_child + argument]
    if question == DEPENDENT:
        return tree.dependents[row.first_dependent + argument]
    node = row.fields[ANCHOR]
    if question == TAG:
        return tree.rows[node].fields[CATEGORY]
    if question == KEYWORD:
        return tree.rows[node].keyword if tree.rows[node].keyword != NONE else tree.find_keyword(node)
    return tree.rows[node].index < tree.rows[tree.rows[argument].fields[ANCHOR]].index


cdef inline void change(Phrases tree, int node, int field, int value) noexcept:
    tree.rows[node].fields[field] = value
    if field == HEAD:
        tree.rows[node].fields[ANCHOR] = tree.rows[value].fields[ANCHOR]

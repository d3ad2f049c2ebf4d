# cython: boundscheck=True
"""How far each phrase of a tree can be trusted."""

from libc.math cimport exp, log

from pcfg_tool.trees.tree_kernel cimport Tree, is_preterminal

from pcfg_tool.trees.clean import bare_label

# How near to 0 or 1 a posterior can be told from it: a pruned forest's, and the networks'.
SUREST, NETWORKS_SUREST = 1e-4, 1e-5


cdef int add_phrases(Tree node, int start, list phrases) except -1:
    """Return where the node ends."""
    if is_preterminal(node):
        return start + 1
    cdef int end = start
    for child in node.children:
        end = add_phrases(child, end, phrases)
    phrases.append((bare_label(node.label), start, end))
    return end


def network_posteriors(scores, trees, dict symbols, int none):
    """The networks' own probability of each phrase of some trees. `none` is the column for none."""
    cdef list phrases = []
    cdef dict found = {}
    cdef tuple phrase
    cdef int start, end, at, symbol
    cdef double lower, upper
    for tree in trees:
        add_phrases(tree, 0, phrases)
    cdef list keys = sorted({<long>start << 32 | end for _, start, end in phrases})
    cdef dict numbers = dict(zip(keys, range(len(keys))))
    chances, rows = scores.labelled(none, [(key >> 32, key & 0xFFFFFFFF) for key in keys])
    cdef const float[:, :] logs = rows
    for phrase in phrases:
        label, start, end = phrase
        at, symbol = numbers[<long>start << 32 | end], symbols.get(label, 0)
        lower = exp(logs[2 * at, symbol]) if end > start + 1 else 0
        upper = exp(logs[2 * at + 1, symbol])
        if max(lower, upper) < 0.01 and exp(logs[2 * at + 1, none]) < 0.5:
            upper = 0.5 if symbol else 1  # inside a chain, of which the networks see only the ends
        found[phrase] = <double>chances[at] * (lower + upper - lower * upper)
    return found


cpdef double log_odds(double posterior, double surest) noexcept:
    """The logit of a probability that is kept from 0 and 1."""
    posterior = min(posterior, 1 - surest) if posterior > surest else surest
    return log(posterior / (1 - posterior))


def calibrated(dict posteriors, double slope, double intercept, dict own=None, double own_slope=0):
    """Rescale log odds, as a product of models is surer than it has reason to be (Platt 1999).

    `own` has the networks' posteriors, which still differ where the forest has no doubt. With
    those, the result has just their phrases.
    """
    cdef double odds, surest = SUREST, networks_surest = NETWORKS_SUREST
    cdef dict found = {}
    for phrase, chance in (own or posteriors).items():
        odds = own_slope * log_odds(chance, networks_surest) if own else 0
        found[phrase] = 1 / (1 + exp(-slope * log_odds(posteriors.get(phrase, 0), surest) - odds - intercept))
    return found

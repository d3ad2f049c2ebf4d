"""Inside and outside sums over one rule's block of weights, for parsing and training alike.

A block has a line for each substate of the left child. A line's mask says which substates of the
right child go with it, and each such pair has a row: a weight for each substate of the parent.
A unary rule has a right child only, and one line.
"""

from libc.stdint cimport uint16_t, uint32_t, uint64_t

from pcfg_tool.simd.lanes cimport (
    count_bits, lanes, load, load_halves, lowest_bit, plus_scaled, times, total, zeros,
)

ctypedef fused weight:
    float
    uint16_t

cdef struct Block:
    const uint64_t* masks  # for each line
    const uint32_t* starts  # for each line, where its rows start among the weights
    int stride  # from one row to the next

cdef struct Child:
    const float* inside
    float* outside
    uint64_t active  # the substates worth visiting


cdef inline size_t row_start(Block block, int line, uint64_t rest) noexcept nogil:
    """Find the row of a line for the lowest bit of `rest`."""
    return block.starts[line] + block.stride * count_bits(block.masks[line] & (rest - 1) & ~rest)


cdef inline lanes load_row(const weight* row) noexcept nogil:
    """Load a vector of weights, of either precision."""
    if weight is float:
        return load(row)
    else:
        return load_halves(row)


cdef inline lanes block_inside(
    const weight* weights, Block block, Child left, Child right
) noexcept nogil:
    """Sum the rows, each times its children's inside weights."""
    cdef lanes result = zeros(), line_sum
    cdef uint64_t lines = left.active, rest
    cdef int line
    while lines:
        line = lowest_bit(lines)
        lines &= lines - 1
        rest = block.masks[line] & right.active
        line_sum = zeros()
        while rest:
            line_sum = plus_scaled(
                line_sum,
                load_row(weights + row_start(block, line, rest)),
                right.inside[lowest_bit(rest)],
            )
            rest &= rest - 1
        result = plus_scaled(result, line_sum, left.inside[line])
    return result


cdef inline float block_outside(
    const weight* weights, Block block, Child left, Child right, lanes parent
) noexcept nogil:
    """Add to the children's outside weights, given the parent's; return the rule's posterior."""
    cdef uint64_t lines = left.active, rest
    cdef int line, state
    cdef float through, line_sum, left_inside, posterior = 0
    while lines:
        line = lowest_bit(lines)
        lines &= lines - 1
        rest = block.masks[line] & right.active
        line_sum = 0
        left_inside = left.inside[line]
        while rest:
            state = lowest_bit(rest)
            through = total(times(load_row(weights + row_start(block, line, rest)), parent))
            line_sum += through * right.inside[state]
            right.outside[state] += through * left_inside
            rest &= rest - 1
        left.outside[line] += line_sum
        posterior += line_sum * left_inside
    return posterior

from pcfg_tool.parsers.chart.chart_kernel cimport Score


cdef inline Score nth_largest(Score *values, int count, int rank) noexcept nogil:
    """Quickselect, which reorders the values. The largest has rank 0."""
    cdef int ahead
    cdef Score pivot, first, last
    while True:
        first, last = values[0], values[count - 1]
        pivot = max(min(first, last), min(max(first, last), values[count // 2]))
        ahead = move_ahead(values, count, pivot, False)
        if rank < ahead:
            count = ahead
            continue
        ahead += max(move_ahead(values + ahead, count - ahead, pivot, True), 1)  # a NaN equals nothing
        if rank < ahead:
            return pivot
        values, count, rank = values + ahead, count - ahead, rank - ahead


cdef inline int move_ahead(Score *values, int count, Score pivot, bint takes_ties) noexcept nogil:
    """Put the values above the pivot first, and count them. A branch here would be a coin toss."""
    cdef int index, ahead = 0
    cdef Score value
    for index in range(count):
        value = values[index]
        values[index] = values[ahead]
        values[ahead] = value
        ahead += value >= pivot if takes_ties else value > pivot
    return ahead

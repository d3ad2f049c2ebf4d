"""The numbers of wide.h. Memory that is cleared holds zeros."""

from libc.stdint cimport int64_t

cdef extern from "pcfg_tool/parsers/chart/wide.h" nogil:
    ctypedef struct Wide:
        int64_t exponent
    Wide wide(double value)
    Wide wide_times(Wide a, Wide b)
    Wide wide_plus(Wide a, Wide b)
    bint wide_above(Wide a, Wide b)
    double wide_double(Wide a)
    double wide_log(Wide a)

"""The vector operations of lanes.h."""

from libc.stdint cimport uint16_t, uint64_t

cdef enum:
    LANES = 16  # spelled out as the step of a range, where Cython takes only a literal

cdef extern from "pcfg_tool/simd/lanes.h" nogil:
    ctypedef struct lanes:
        pass
    lanes zeros()
    lanes load(const float* source)
    lanes load_halves(const uint16_t* source)
    void store(float* target, lanes a)
    lanes times(lanes a, lanes b)
    lanes scaled(lanes a, float factor)
    lanes plus_scaled(lanes a, lanes b, float factor)
    float total(lanes a)
    uint64_t above(lanes a, float limit)
    float two_to(int power)
    int power_of(float value)
    unsigned flush_denormals()
    void restore_denormals(unsigned mode)
    int lowest_bit "__builtin_ctzll"(uint64_t bits)
    int count_bits "__builtin_popcountll"(uint64_t bits)

    lanes all_of(float value)
    lanes added(lanes a, lanes b)
    lanes largest(lanes a, lanes b)
    lanes first_of(lanes a, int count)
    float best_lane(lanes a)
    lanes cut_below(lanes a, lanes floor)
    void clear_floats(float *row, int blocks)
    void clear_doubles(double *row, int blocks)
    void raise_floats(float *to, const float *source, float weight, int blocks)
    void raise_doubles(double *to, const double *source, double weight, int blocks)
    double dot_doubles(const double *one, const double *other, int blocks)
    float best_of_floats(const float *one, const float *other, int blocks)
    double best_of_doubles(const double *one, const double *other, int blocks)


cdef inline int padded(int size) noexcept nogil:
    """Round up to whole vectors."""
    return (size + LANES - 1) // LANES * LANES

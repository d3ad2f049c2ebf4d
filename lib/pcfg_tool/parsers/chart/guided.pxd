# What the guided beam of guided.pxi keeps while it parses a sentence.

from libc.stdint cimport uint32_t

from pcfg_tool.parsers.chart.chart_kernel cimport Slot
from pcfg_tool.parsers.chart.guide_kernel cimport GuideArrays, Use

cdef struct Fit:
    int symbol
    float merit

cdef struct LiveRow:
    int early
    Slot slot

cdef struct Candidate:
    const Use *use
    int right
    float merit

cdef struct Guiding:
    const GuideArrays *guide  # NULL for no guided beam
    float log_threshold
    char *contexts  # a row for each anchor
    float *contexts_by_end  # the same as logarithms, by end and then by anchor
    float *cutoffs  # by start
    LiveRow *live_early  # those among the first `sorted_count` live symbols
    int live_early_count, sorted_count
    float best_last_word
    uint32_t before  # the `left_bit` of all that can end just before the start in hand
    # By anchor, at the position in hand.
    float *last_word
    float *wanted  # a part of `contexts_by_end`
    float *span
    Fit *fits  # the merit of the symbol last tried at its end
    int *waiting
    unsigned char *is_waiting
    Candidate *candidates
    int *candidate_of  # by choice; it may be out of date

/* Matrix products in small integers, at over twice the speed of floats.

   Each row on the left and each column on the right (a "line") is scaled to whole numbers from -63
   to 63. On x86 the right ones get 64 added, as it multiplies unsigned bytes by signed ones.
   The sums are exact, so every instruction set gives the same bits.

   A block holds 16 lines. Four bytes of a line make a group, and the 16 lines' groups lie side by
   side. Of each 32 numbers in a line, group g has those at g, g + 8, g + 16 and g + 24. */
#pragma once
#include "pcfg_tool/neural/dense.h"

#define WIDE (NATIVE < 8 ? 4 : 8) /* groups in a vector */
#define BLOCK 16
#define STRETCH 512               /* of the left rows is rounded at a time */
#define ROUNDER 12582912.0f       /* adding it leaves a float's nearest integer in the low bits */
#ifdef NEON
#define OFFSET 0
#else
#define OFFSET 64
#endif
#define EACH_PIECE UNROLLED for (int j = 0; j < BLOCK / WIDE; j++)

typedef float reals __attribute__((vector_size(4 * WIDE), aligned(4), may_alias));
typedef uint32_t groups __attribute__((vector_size(4 * WIDE), aligned(4), may_alias));
typedef int32_t wholes __attribute__((vector_size(4 * WIDE)));
typedef uint16_t pairs __attribute__((vector_size(4 * WIDE)));
typedef int16_t signed_pairs __attribute__((vector_size(4 * WIDE)));
typedef signed char signed_bytes __attribute__((vector_size(4 * WIDE)));

/* The right side of a product: `depth` rows of `source`, rounded unless `blocks` is NULL. */
typedef struct { Matrix source; ptrdiff_t depth; uint32_t *blocks; float *scales; } Weights;

INLINE pairs pair_products(groups unsigned_ones, groups signed_ones) {
#if WIDE == 8
    return (pairs)_mm256_maddubs_epi16((__m256i)unsigned_ones, (__m256i)signed_ones);
#else
    pairs a = (pairs)unsigned_ones, b = (pairs)signed_ones;
    return (a & 255) * (pairs)((signed_pairs)(b << 8) >> 8) + (a >> 8) * (pairs)((signed_pairs)b >> 8);
#endif
}

INLINE groups pair_sums(pairs a) {
#if WIDE == 8
    return (groups)_mm256_madd_epi16((__m256i)a, _mm256_set1_epi16(1));
#elif defined(__SSE2__)
    return (groups)_mm_madd_epi16((__m128i)a, _mm_set1_epi16(1));
#else
    return (groups)((wholes)((groups)a << 16) >> 16) + (groups)((wholes)a >> 16);
#endif
}

/* Magnitudes order as their bits do. */
INLINE reals higher_peak(reals peak, reals x) {
    wholes size = (wholes)x & 0x7fffffff;
#if WIDE == 8
    return (reals)_mm256_max_epi32((__m256i)size, (__m256i)peak);
#elif defined(NEON)
    return (reals)vmaxq_s32((int32x4_t)size, (int32x4_t)peak);
#else
    wholes is_higher = size > (wholes)peak;
    return (reals)((is_higher & size) | (~is_higher & (wholes)peak));
#endif
}

INLINE groups byte_of(reals x, float rounder, int place) { return ((groups)(x + rounder) & 255) << 8 * place; }

/* Round one line of a block, whose numbers lie together and come in 32s. Return its scale. */
INLINE float round_line(const float *from, ptrdiff_t depth, float rounder, uint32_t *to) {
    reals peaks = (reals){0} + 1e-20f;
    for (ptrdiff_t k = 0; k < depth; k += WIDE) peaks = higher_peak(peaks, *(const reals *)(from + k));
    float peak = greatest(&peaks, WIDE), factor = 63 / peak;
    for (ptrdiff_t k = 0; k < depth; k += 32)
        for (int g = 0; g < 8; g += WIDE) {
            groups four = {0};
            UNROLLED for (int b = 0; b < 4; b++)
                four |= byte_of(*(const reals *)(from + k + g + 8 * b) * factor, rounder, b);
            _Pragma("GCC unroll 8") for (int i = 0; i < WIDE; i++) to[(k / 4 + g + i) * BLOCK] = four[i];
        }
    return peak / 63;
}

/* Round a whole block of lines that lie side by side, with zeros up to a multiple of 32. */
INLINE void round_across(const float *from, ptrdiff_t step, ptrdiff_t depth, float rounder, uint32_t *to, float *scales) {
    reals peaks[BLOCK / WIDE], factors[BLOCK / WIDE];
    EACH_PIECE peaks[j] = (reals){0} + 1e-20f;
    for (ptrdiff_t k = 0; k < depth; k++)
        EACH_PIECE peaks[j] = higher_peak(peaks[j], ((const reals *)(from + k * step))[j]);
    EACH_PIECE factors[j] = 63 / peaks[j], ((reals *)scales)[j] = peaks[j] / 63;
    for (ptrdiff_t k = 0; k < depth; k += 32)
        for (ptrdiff_t g = k; g < k + 8; g++, to += BLOCK)
            EACH_PIECE {
                groups four = {0};
                UNROLLED for (int b = 0; b < 4; b++) {
                    ptrdiff_t at = g + 8 * b;
                    reals x = {0};
                    if (at < depth) x = ((const reals *)(from + at * step))[j] * factors[j];
                    four |= byte_of(x, rounder, b);
                }
                ((groups *)to)[j] = four;
            }
}

INLINE void round_block(const float *from, ptrdiff_t line_step, ptrdiff_t step, int lines, ptrdiff_t depth,
                        float rounder, uint32_t *to, float *scales) {
    if (step != 1) round_across(from, step, depth, rounder, to, scales);
    else for (int i = 0; i < lines; i++) scales[i] = round_line(from + i * line_step, depth, rounder, to + i);
}

INLINE ptrdiff_t groups_in(ptrdiff_t depth) { return (depth + 31) / 32 * 8; }

static void round_weights(Weights w) {
    for (ptrdiff_t j = 0; j < w.source.columns; j += BLOCK)
        round_block((const float *)w.source.data + j * w.source.column_step, w.source.column_step, w.source.row_step,
                    BLOCK, w.depth, ROUNDER + OFFSET, w.blocks + j * groups_in(w.depth), w.scales + j);
}

#ifndef NEON
/* Products add up in sixteen bits for a run of groups. Such a sum may wrap round on its way, if it
   ends within bounds, as it must while its left numbers' magnitudes add up to no more than this. */
#define MOST_IN_A_RUN (32767 / 63)
#define LEAST_RUN 4 /* groups, which always fit */

/* A left block's runs: their lengths, and what the added 64s come to in each line's two sums. */
typedef struct { int count, lengths[STRETCH / 4 / LEAST_RUN]; uint32_t excess[STRETCH / 4 / LEAST_RUN][BLOCK]; } Runs;

INLINE groups magnitudes(groups numbers) {
    signed_bytes signs = (signed_bytes)numbers < 0;
    return (groups)(((signed_bytes)numbers ^ signs) - signs);
}

INLINE int has_any(signed_pairs flags) {
#if WIDE == 8
    return _mm256_movemask_epi8((__m256i)flags);
#else
    return (((wholes)flags)[0] | ((wholes)flags)[1] | ((wholes)flags)[2] | ((wholes)flags)[3]) != 0;
#endif
}

INLINE void find_runs(const uint32_t *left, int rows, ptrdiff_t count, Runs *runs) {
    static const int32_t lines[BLOCK] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const groups ones = (groups){0} + 0x01010101;
    pairs totals[BLOCK / WIDE] = {0};
    int run = -1;
    for (; count; count -= LEAST_RUN, left += LEAST_RUN * BLOCK) {
        pairs sizes[BLOCK / WIDE] = {0}, sums[BLOCK / WIDE] = {0};
        signed_pairs is_full = {0};
        EACH_PIECE if (j * WIDE < rows) {
            UNROLLED for (int g = 0; g < LEAST_RUN; g++) {
                groups numbers = ((const groups *)(left + g * BLOCK))[j];
                sizes[j] += pair_products(ones, magnitudes(numbers)), sums[j] += pair_products(64 * ones, numbers);
            }
            signed_pairs is_used = (signed_pairs)((wholes)((const groups *)lines)[j] < rows);
            is_full |= ((signed_pairs)(totals[j] += sizes[j]) > MOST_IN_A_RUN) & is_used;
        }
        int is_new = run < 0 || has_any(is_full);
        run += is_new;
        runs->lengths[run] = LEAST_RUN + (is_new ? 0 : runs->lengths[run]);
        EACH_PIECE {
            groups *excess = (groups *)runs->excess[run] + j;
            if (is_new) totals[j] = sizes[j];
            *excess = (groups)(is_new ? sums[j] : sums[j] + (pairs)*excess);
        }
    }
    runs->count = run + 1;
}

#ifdef __clang__ /* which would unroll by a count before it knows a tile's size */
#define WHOLLY _Pragma("clang loop unroll(full)")
#else
#define WHOLLY _Pragma("GCC unroll 8")
#endif
#define EACH_SUM(width) WHOLLY for (int i = 0; i < rows; i++) WHOLLY for (int j = 0; j < (width); j++)

/* Some lines of the left block, from `line` on, times one or two right blocks. */
INLINE void add_rounded_tile(const uint32_t *left, const float *left_scales, const Runs *runs, int line, int rows, int blocks,
                             const uint32_t *right, ptrdiff_t block_step, const float *scales, float *out, ptrdiff_t step) {
    enum { PIECES = BLOCK / WIDE };
    wholes sums[TILE_ROWS][2 * PIECES];
    EACH_SUM(blocks * PIECES) sums[i][j] = (wholes){0};
    left += line;
    for (int run = 0; run < runs->count; run++) {
        pairs parts[TILE_ROWS][2 * PIECES];
        EACH_SUM(blocks * PIECES) parts[i][j] = -(pairs)((groups){0} + runs->excess[run][line + i]);
        const uint32_t *end = right + runs->lengths[run] * BLOCK;
        do {
            WHOLLY for (int g = 0; g < LEAST_RUN; g++, left += BLOCK, right += BLOCK)
                EACH_SUM(blocks * PIECES) {
                    groups columns = ((const groups *)(right + j / PIECES * block_step))[j % PIECES];
                    pairs part = parts[i][j] + pair_products(columns, (groups){0} + left[i]);
#if WIDE == 8
                    __asm__("" : "+x"(part)); /* or gcc does all products first, and runs out of registers */
#endif
                    parts[i][j] = part;
                }
        } while (right < end);
        EACH_SUM(blocks * PIECES) sums[i][j] += (wholes)pair_sums(parts[i][j]);
    }
    EACH_SUM(blocks * PIECES) ((reals *)(out + (line + i) * step))[j] +=
        __builtin_convertvector(sums[i][j], reals) * (((const reals *)scales)[j] * left_scales[line + i]);
}

/* A left block times all the right ones, which come in pairs. */
static void add_rounded_block(const uint32_t *left, const float *left_scales, int rows, const uint32_t *right, ptrdiff_t depth,
                              const float *scales, ptrdiff_t count, Matrix out) {
    Runs runs;
    find_runs(left, rows, count, &runs);
#define TILE(size, blocks, j) add_rounded_tile(left, left_scales, &runs, i, size, blocks, right + (j) * depth, BLOCK * depth, \
                                               scales + (j), (float *)out.data + (j), out.row_step)
    for (ptrdiff_t j = 0; j < out.columns; j += 2 * BLOCK) {
        int i = 0;
        for (; i + TILE_ROWS <= rows; i += TILE_ROWS)
            for (ptrdiff_t half = j; half < j + 2 * BLOCK; half += BLOCK) TILE(TILE_ROWS, 1, half);
        for (; i + 2 <= rows; i += 2) TILE(2, 2, j);
        if (i < rows) TILE(1, 2, j);
    }
}
#endif

#if NATIVE == 16
#define VNNI __attribute__((target("avx512vnni")))

/* A tile with one instruction for each block, line and group. `excess` is what the added 64s come to. */
VNNI INLINE void add_vnni_tile(const uint32_t *left, const float *left_scales, const uint32_t *excess, int rows, int blocks,
                               const uint32_t *right, ptrdiff_t block_step, const float *scales, ptrdiff_t count,
                               float *out, ptrdiff_t step) {
    __m512i sums[8][4];
    EACH_SUM(blocks) sums[i][j] = _mm512_set1_epi32(-excess[i]);
    for (ptrdiff_t g = 0; g < count * BLOCK; g += BLOCK)
        EACH_SUM(blocks) sums[i][j] = _mm512_dpbusd_epi32(sums[i][j], _mm512_loadu_si512(right + j * block_step + g),
                                                  _mm512_set1_epi32(left[g + i]));
    EACH_SUM(blocks) ((native *)(out + i * step))[j] += (native)_mm512_cvtepi32_ps(sums[i][j]) * (get(scales + j * BLOCK) * left_scales[i]);
}

/* `add_rounded_block` with such tiles. */
VNNI static void add_vnni_block(const uint32_t *left, const float *left_scales, int rows, const uint32_t *right, ptrdiff_t depth,
                                const float *scales, ptrdiff_t count, Matrix out) {
    uint32_t excess[BLOCK];
    __m512i sum = {0};
    for (ptrdiff_t g = 0; g < count; g++)
        sum = _mm512_add_epi32(sum, _mm512_dpbusd_epi32((__m512i){0}, _mm512_set1_epi8(OFFSET), _mm512_load_si512(left + g * BLOCK)));
    _mm512_storeu_si512(excess, sum);
#define VNNI_TILES(size, blocks) for (; i + size <= rows; i += size) \
    add_vnni_tile(left + i, left_scales + i, excess + i, size, blocks, right + j * depth, BLOCK * depth, scales + j, count, \
                  (float *)out.data + i * out.row_step + j, out.row_step)
    ptrdiff_t j = 0;
    for (int i = 0; j + 4 * BLOCK <= out.columns; j += 4 * BLOCK, i = 0) { VNNI_TILES(4, 4); VNNI_TILES(2, 4); VNNI_TILES(1, 4); }
    for (int i = 0; j < out.columns; j += 2 * BLOCK, i = 0) { VNNI_TILES(8, 2); VNNI_TILES(2, 2); VNNI_TILES(1, 2); }
}
#endif

#ifdef NEON
/* The inner loops for ARM: with `sdot` where the processor has it, and else with widening
   multiplications. A vector holds a group of each of four right lines. Both sides are signed. */
#if defined(__linux__) && !defined(__ARM_FEATURE_DOTPROD)
#include <sys/auxv.h>
#endif

INLINE int has_sdot(void) {
#if defined(__ARM_FEATURE_DOTPROD)
    return 1;
#elif defined(__linux__)
    return getauxval(AT_HWCAP) >> 20 & 1; /* HWCAP_ASIMDDP, which older headers lack */
#else
    return 0;
#endif
}

/* To each of `sums`, the dot product of its group of `right` with one group of `left`. */
#define ADD_DOTS(sums, right, left, lane) \
    __asm__(SDOT_PREFIX "sdot %0.4s, %1.16b, %2.4b[" #lane "]" : "+w"(sums) : "w"(right), "w"(left))
/* A build for any ARM must be told of the instruction: clang for a function, and gcc's assembler in line. */
#if defined(__clang__) && !defined(__ARM_FEATURE_DOTPROD)
#define SDOT_TARGET __attribute__((target("dotprod")))
#else
#define SDOT_TARGET
#endif
#if defined(__clang__) || defined(__ARM_FEATURE_DOTPROD)
#define SDOT_PREFIX ""
#else
#define SDOT_PREFIX ".arch armv8.2-a+dotprod\n\t"
#endif

INLINE int8x16_t bytes_at(const uint32_t *groups) { return vld1q_s8((const int8_t *)groups); }

/* One left line's sums with a right block. They have names, as gcc would keep an array in memory. */
typedef struct { int32x4_t a, b, c, d; } Sums;
#define EACH_QUARTER(work) do { work(a, 0); work(b, 1); work(c, 2); work(d, 3); } while (0)

INLINE void add_scaled_sums(Sums sums, float left_scale, const float *scales, float *out) {
#define ADD_SCALED(quarter, j) ((reals *)out)[j] += (reals)vcvtq_f32_s32(sums.quarter) * (((const reals *)scales)[j] * left_scale)
    EACH_QUARTER(ADD_SCALED);
}

/* Up to four left lines, which begin a vector of their block, times a right block. */
INLINE void add_sdot_tile(const uint32_t *left, const float *left_scales, int rows, const uint32_t *right,
                          const float *scales, ptrdiff_t count, float *out, ptrdiff_t step) {
    Sums first = {0}, second = {0}, third = {0}, fourth = {0};
    for (const uint32_t *end = right + count * BLOCK; right < end; right += BLOCK, left += BLOCK) {
        int8x16_t lines = bytes_at(left), columns;
#define ADD_COLUMNS(quarter, j) \
    columns = bytes_at(right + 4 * j); \
    ADD_DOTS(first.quarter, columns, lines, 0); \
    if (rows > 1) ADD_DOTS(second.quarter, columns, lines, 1); \
    if (rows > 2) ADD_DOTS(third.quarter, columns, lines, 2); \
    if (rows > 3) ADD_DOTS(fourth.quarter, columns, lines, 3)
        EACH_QUARTER(ADD_COLUMNS);
    }
    add_scaled_sums(first, left_scales[0], scales, out);
    if (rows > 1) add_scaled_sums(second, left_scales[1], scales, out + step);
    if (rows > 2) add_scaled_sums(third, left_scales[2], scales, out + 2 * step);
    if (rows > 3) add_scaled_sums(fourth, left_scales[3], scales, out + 3 * step);
}

/* Four groups of one left line times those of four right ones: eight products fit sixteen bits. */
INLINE int32x4_t plus_products(int32x4_t sums, const uint32_t *left, const uint32_t *right) {
    int8x16_t line = (int8x16_t)vdupq_n_u32(left[0]), columns = bytes_at(right);
    int16x8_t low = vmull_s8(vget_low_s8(columns), vget_low_s8(line)), high = vmull_high_s8(columns, line);
    UNROLLED for (int g = BLOCK; g < 4 * BLOCK; g += BLOCK) {
        line = (int8x16_t)vdupq_n_u32(left[g]), columns = bytes_at(right + g);
        low = vmlal_s8(low, vget_low_s8(columns), vget_low_s8(line)), high = vmlal_high_s8(high, columns, line);
    }
    return vpadalq_s16(sums, vpaddq_s16(low, high));
}

/* One or two left lines times a right block, without `sdot`. */
INLINE void add_widening_tile(const uint32_t *left, const float *left_scales, int rows, const uint32_t *right,
                              const float *scales, ptrdiff_t count, float *out, ptrdiff_t step) {
    Sums first = {0}, second = {0};
    for (const uint32_t *end = right + count * BLOCK; right < end; right += 4 * BLOCK, left += 4 * BLOCK) {
#define ADD_PRODUCTS(quarter, j) \
    first.quarter = plus_products(first.quarter, left, right + 4 * j); \
    if (rows > 1) second.quarter = plus_products(second.quarter, left + 1, right + 4 * j)
        EACH_QUARTER(ADD_PRODUCTS);
    }
    add_scaled_sums(first, left_scales[0], scales, out);
    if (rows > 1) add_scaled_sums(second, left_scales[1], scales, out + step);
}

#define NEON_TILES(tile, size) for (; i + size <= rows; i += size) \
    tile(left + i, left_scales + i, size, right, scales, count, out + i * step, step)

/* A left block times a right one, in each of the two ways. */
SDOT_TARGET static void add_sdot_block(const uint32_t *left, const float *left_scales, int rows, const uint32_t *right,
                                       const float *scales, ptrdiff_t count, float *out, ptrdiff_t step) {
    int i = 0;
    NEON_TILES(add_sdot_tile, 4); NEON_TILES(add_sdot_tile, 3); NEON_TILES(add_sdot_tile, 2); NEON_TILES(add_sdot_tile, 1);
}

static void add_widening_block(const uint32_t *left, const float *left_scales, int rows, const uint32_t *right,
                               const float *scales, ptrdiff_t count, float *out, ptrdiff_t step) {
    int i = 0;
    NEON_TILES(add_widening_tile, 2); NEON_TILES(add_widening_tile, 1);
}
#endif

/* out += a w. If `a` is transposed its rows come in 16s, and otherwise its columns in 32s. */
static void add_rounded_product(Matrix a, Weights w, Matrix out) {
    uint32_t left[STRETCH / 4 * BLOCK] __attribute__((aligned(64)));
    float scales[BLOCK];
    for (ptrdiff_t k = 0; k < w.depth; k += STRETCH) {
        ptrdiff_t depth = w.depth - k < STRETCH ? w.depth - k : STRETCH, count = groups_in(depth);
        for (ptrdiff_t top = 0; top < a.rows; top += BLOCK) {
            int rows = a.rows - top < BLOCK ? a.rows - top : BLOCK;
            round_block((const float *)a.data + top * a.row_step + k * a.column_step, a.row_step, a.column_step,
                        rows, depth, ROUNDER, left, scales);
#ifdef NEON
            int uses_sdot = has_sdot();
            for (ptrdiff_t j = 0; j < out.columns; j += BLOCK)
                (uses_sdot ? add_sdot_block : add_widening_block)(
                    left, scales, rows, w.blocks + j * groups_in(w.depth) + k / 4 * BLOCK, w.scales + j, count,
                    (float *)out.data + top * out.row_step + j, out.row_step);
#else
            Matrix lines = out;
            lines.data = (float *)out.data + top * out.row_step;
#if NATIVE == 16
            (__builtin_cpu_supports("avx512vnni") ? add_vnni_block : add_rounded_block)
#else
            add_rounded_block
#endif
                (left, scales, rows, w.blocks + k / 4 * BLOCK, groups_in(w.depth), w.scales, count, lines);
#endif
        }
    }
}

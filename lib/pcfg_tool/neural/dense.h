/* Matrix products and smooth functions on native vectors. Each sum runs in the order of its terms,
   so every instruction set gives the same bits. */
#pragma once
#include <stddef.h>

#include "pcfg_tool/simd/lanes.h"

#define TILE_ROWS 4
#define TILE_VECTORS (NATIVE == 16 ? 4 : 2) /* as many as the registers hold */
#define DEPTH 64                            /* rows of a panel, which stays in the first cache */
#define UNROLLED _Pragma("GCC unroll 4")

typedef int32_t native_flags __attribute__((vector_size(4 * NATIVE)));

/* Floats, or bfloat16 if `halves`. Steps count numbers, not bytes. */
typedef struct { void *data; ptrdiff_t rows, columns, row_step, column_step; int halves; } Matrix;

INLINE native get(const float *from) { return *(const native *)from; }
INLINE void put(float *to, native a) { *(native *)to = a; }
INLINE native spread(float value) { return value - (native){0}; }

INLINE native fetch(const void *data, ptrdiff_t place, int halves) {
    return halves ? widened((const uint16_t *)data + place) : get((const float *)data + place);
}

INLINE native either(native_flags first, native a, native b) {
    return (native)((first & (native_flags)a) | (~first & (native_flags)b));
}

/* NaN becomes `low`. */
INLINE native at_least(native a, float low) { return either(a > low, a, spread(low)); }
INLINE native within(native a, float limit) { return -at_least(-at_least(a, -limit), -limit); }

/* Lambert's continued fraction, which reaches 1 just short of 5. */
INLINE native tanh_of(native x) {
    x = within(x, 4.97f);
    native s = x * x;
    return x * (135135 + s * (17325 + s * (378 + s))) / (135135 + s * (62370 + s * (3150 + s * 28)));
}

INLINE native sigmoid_of(native x) { return 0.5f + 0.5f * tanh_of(0.5f * x); }

/* For powers within 30 of zero: a short series for a 64th of the power, squared six times. */
INLINE native exp_of(native x) {
    x *= 1.0f / 64;
    x = 1 + x * (1 + x * (0.5f + x * (1.0f / 6 + x * (1.0f / 24))));
    for (int i = 0; i < 6; i++) x *= x;
    return x;
}

INLINE native root_of(native x) {
#if NATIVE == 16
    return _mm512_sqrt_ps(x);
#elif NATIVE == 8
    return _mm256_sqrt_ps(x);
#elif defined(NEON)
    return (native)vsqrtq_f32((float32x4_t)x);
#else
    for (int i = 0; i < NATIVE; i++) x[i] = __builtin_sqrtf(x[i]);
    return x;
#endif
}

/* The dot product of `weights` with the positive part of the sum of three rows. */
INLINE float rectified_dot(const float *a, const float *b, const float *c, const float *weights, int size) {
    lanes sum = zeros();
    for (int at = 0; at < size; at += LANES)
        EACH_PART {
            int k = at + i * NATIVE;
            sum.part[i] += larger(get(a + k) + get(b + k) + get(c + k), (native){0}) * get(weights + k);
        }
    return total(sum);
}

INLINE native where_positive(native test, native a) { return (native)((test > 0) & (native_flags)a); }

/* ---- Products with bfloat16 weights, for models of format 1 ---- */

INLINE void add_tile(Matrix a, Matrix b, float *out, ptrdiff_t step, int rows, int vectors, int halves) {
    native sums[TILE_ROWS][TILE_VECTORS], row[TILE_VECTORS];
    UNROLLED for (int i = 0; i < rows; i++)
        UNROLLED for (int j = 0; j < vectors; j++) sums[i][j] = get(out + i * step + j * NATIVE);
    for (ptrdiff_t k = 0; k < b.rows; k++) {
        UNROLLED for (int j = 0; j < vectors; j++) row[j] = fetch(b.data, k * b.row_step + j * NATIVE, halves);
        UNROLLED for (int i = 0; i < rows; i++) {
            float factor = ((const float *)a.data)[i * a.row_step + k];
            UNROLLED for (int j = 0; j < vectors; j++) sums[i][j] += row[j] * factor;
        }
    }
    UNROLLED for (int i = 0; i < rows; i++)
        UNROLLED for (int j = 0; j < vectors; j++) put(out + i * step + j * NATIVE, sums[i][j]);
}

INLINE void add_panel(Matrix a, Matrix b, float *out, ptrdiff_t step, int vectors) {
    native panel[DEPTH * TILE_VECTORS] __attribute__((aligned(64)));
    if (a.rows == 1) {
        add_tile(a, b, out, step, 1, vectors, 1);
        return;
    }
    for (ptrdiff_t k = 0; k < b.rows; k++)
        UNROLLED for (int j = 0; j < vectors; j++) panel[k * vectors + j] = fetch(b.data, k * b.row_step + j * NATIVE, 1);
    b.data = panel, b.row_step = vectors * NATIVE;
    for (; a.rows >= TILE_ROWS; a.rows -= TILE_ROWS, out += TILE_ROWS * step) {
        add_tile(a, b, out, step, TILE_ROWS, vectors, 0);
        a.data = (float *)a.data + TILE_ROWS * a.row_step;
    }
    if (a.rows == 3) add_tile(a, b, out, step, 3, vectors, 0);
    if (a.rows == 2) add_tile(a, b, out, step, 2, vectors, 0);
    if (a.rows == 1) add_tile(a, b, out, step, 1, vectors, 0);
}

/* out += a b. The columns of b come in 32s. */
static void add_product(Matrix a, Matrix b, Matrix out) {
    for (ptrdiff_t k = 0; k < a.columns; k += DEPTH) {
        Matrix left = a, right = b;
        left.data = (float *)a.data + k;
        right.rows = a.columns - k < DEPTH ? a.columns - k : DEPTH;
        for (ptrdiff_t j = 0; j < b.columns; j += TILE_VECTORS * NATIVE) {
            right.data = (uint16_t *)b.data + k * b.row_step + j;
            if (j + TILE_VECTORS * NATIVE <= b.columns)
                add_panel(left, right, (float *)out.data + j, out.row_step, TILE_VECTORS);
            else
                add_panel(left, right, (float *)out.data + j, out.row_step, 2);
        }
    }
}

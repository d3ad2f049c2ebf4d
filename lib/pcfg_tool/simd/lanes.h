/* Vector operations, in the widest vectors that this build may use: on sixteen floats at a time, and
 * on rows of 64-byte blocks. Every instruction set adds in the same order, so all give the same bits. */
#pragma once
#include <math.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#define NATIVE 16
#elif defined(__AVX2__)
#define NATIVE 8
#else
#define NATIVE 4
#endif
#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#define NEON
#endif

#define LANES 16
#define EACH_PART _Pragma("GCC unroll 4") for (int i = 0; i < LANES / NATIVE; i++)
#define INLINE static inline __attribute__((always_inline))

typedef float native __attribute__((vector_size(4 * NATIVE), aligned(4), may_alias));
typedef double native_doubles __attribute__((vector_size(4 * NATIVE), aligned(8), may_alias));
typedef uint16_t native_halves __attribute__((vector_size(2 * NATIVE), aligned(1), may_alias));
typedef uint32_t native_words __attribute__((vector_size(4 * NATIVE)));
typedef float quad __attribute__((vector_size(16)));
typedef struct { native part[LANES / NATIVE]; } lanes;

INLINE lanes zeros(void) { lanes r; EACH_PART r.part[i] = (native){0}; return r; }
INLINE lanes load(const float *from) { lanes r; EACH_PART r.part[i] = ((const native *)from)[i]; return r; }
INLINE void store(float *to, lanes a) { EACH_PART ((native *)to)[i] = a.part[i]; }
INLINE lanes times(lanes a, lanes b) { EACH_PART a.part[i] *= b.part[i]; return a; }
INLINE lanes scaled(lanes a, float factor) { EACH_PART a.part[i] *= factor; return a; }
INLINE lanes plus_scaled(lanes a, lanes b, float factor) { EACH_PART a.part[i] += b.part[i] * factor; return a; }

/* Stored weights are bfloat16, the upper halves of floats. */
INLINE native widened(const uint16_t *from) {
#if NATIVE == 16
    return (native)_mm512_slli_epi32(_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from)), 16);
#elif NATIVE == 8
    return (native)_mm256_slli_epi32(_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from)), 16);
#elif defined(NEON)
    return (native)vshll_n_u16((uint16x4_t)*(const native_halves *)from, 16);
#else
    return (native)(__builtin_convertvector(*(const native_halves *)from, native_words) << 16);
#endif
}

INLINE lanes load_halves(const uint16_t *from) { lanes r; EACH_PART r.part[i] = widened(from + i * NATIVE); return r; }

INLINE float total(lanes a) {
#if NATIVE == 16
    __m256 h = _mm512_castps512_ps256(a.part[0]) + (__m256)_mm512_extractf64x4_pd((__m512d)a.part[0], 1);
    quad q = _mm256_castps256_ps128(h) + _mm256_extractf128_ps(h, 1);
#elif NATIVE == 8
    __m256 h = a.part[0] + a.part[1];
    quad q = _mm256_castps256_ps128(h) + _mm256_extractf128_ps(h, 1);
#else
    quad q = (a.part[0] + a.part[2]) + (a.part[1] + a.part[3]);
#endif
    q += (quad){q[2], q[3], q[2], q[3]};
    return q[0] + q[1];
}

/* A bit for each lane that is above the limit. */
INLINE uint64_t above(lanes a, float limit) {
    uint64_t bits = 0;
#if NATIVE == 16
    bits = _mm512_cmp_ps_mask(a.part[0], _mm512_set1_ps(limit), _CMP_GT_OQ);
#elif NATIVE == 8
    EACH_PART bits |= (uint64_t)_mm256_movemask_ps((__m256)(a.part[i] > limit)) << 8 * i;
#elif defined(__SSE2__)
    EACH_PART bits |= (uint64_t)_mm_movemask_ps((__m128)(a.part[i] > limit)) << 4 * i;
#elif defined(NEON)
    uint32x4_t places = {0};
    EACH_PART places |= (uint32x4_t)(a.part[i] > limit) & (uint32x4_t){1, 2, 4, 8} << 4 * i;
    bits = vaddvq_u32(places);
#else
    for (int i = 0; i < LANES; i++) bits |= (uint64_t)(a.part[i / 4][i % 4] > limit) << i;
#endif
    return bits;
}

/* Two to a power of at most 127; zero where a float is too coarse for it. */
INLINE float two_to(int power) {
    uint32_t bits = power < -126 ? 0 : (uint32_t)(power + 127) << 23;
    float result;
    memcpy(&result, &bits, 4);
    return result;
}

/* The power of two at or just below a positive float. */
INLINE int power_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, 4);
    return (int)(bits >> 23 & 255) - 127;
}

/* Denormal floats are slow on x86 and too small to matter, so kernels treat them as zero. */
#if defined(__SSE2__)
INLINE unsigned flush_denormals(void) { unsigned mode = _mm_getcsr(); _mm_setcsr(mode | 0x8040); return mode; }
INLINE void restore_denormals(unsigned mode) { _mm_setcsr(mode); }
#elif defined(NEON) /* they cost no time here, but must round as on x86 */
INLINE void restore_denormals(unsigned mode) { __asm__ volatile("msr fpcr, %0" : : "r"((uint64_t)mode) : "memory"); }
INLINE unsigned flush_denormals(void) {
    uint64_t mode;
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
    restore_denormals(mode | 1 << 24);
    return mode;
}
#else
INLINE unsigned flush_denormals(void) { return 0; }
INLINE void restore_denormals(unsigned mode) { (void)mode; }
#endif

/* ---- Rows of whole blocks: log weights in floats, or weights in doubles ---- */

#define EACH_VECTOR(v, blocks) for (int v = 0; v < (blocks) * (LANES / NATIVE); v++)

INLINE native larger(native a, native b) {
#if NATIVE == 16
    return _mm512_max_ps(a, b);
#elif NATIVE == 8
    return _mm256_max_ps(a, b);
#elif defined(__SSE2__)
    return _mm_max_ps(a, b);
#elif defined(NEON)
    return (native)vmaxnmq_f32((float32x4_t)a, (float32x4_t)b); /* as on x86, a NaN in `a` gives `b` */
#else
    native_words is_a = (native_words)(a > b);
    return (native)((is_a & (native_words)a) | (~is_a & (native_words)b));
#endif
}

/* The greatest of 4, 8 or 16 floats, none of which is NaN. */
INLINE float greatest(const void *floats, int count) {
    quad most, other;
    memcpy(&most, floats, 16);
#if defined(__SSE2__)
#define RAISE(by) most = _mm_max_ps(most, by)
#else
#define RAISE(by) for (int i = 0; i < 4; i++) most[i] = (by)[i] > most[i] ? (by)[i] : most[i]
#endif
    for (int at = 4; at < count; at += 4) { memcpy(&other, (const float *)floats + at, 16); RAISE(other); }
    other = (quad){most[2], most[3], most[2], most[3]};
    RAISE(other);
    return most[1] > most[0] ? most[1] : most[0];
}

/* The semiring of best trees, on sixteen log weights. */
INLINE lanes all_of(float value) { lanes r; EACH_PART r.part[i] = value - (native){0}; return r; }
INLINE lanes added(lanes a, lanes b) { EACH_PART a.part[i] += b.part[i]; return a; }
INLINE lanes largest(lanes a, lanes b) { EACH_PART a.part[i] = larger(a.part[i], b.part[i]); return a; }

/* The lanes from `count` on become minus infinity, or NaN if they were no numbers. */
INLINE lanes first_of(lanes a, int count) {
#define FOUR_ENDS -INFINITY, -INFINITY, -INFINITY, -INFINITY
    static const float ends[2 * LANES] = {[LANES] = FOUR_ENDS, FOUR_ENDS, FOUR_ENDS, FOUR_ENDS};
    return added(a, load(ends + LANES - (count < LANES ? count : LANES)));
}

INLINE float best_lane(lanes a) {
    EACH_PART a.part[0] = larger(a.part[i], a.part[0]);
    return greatest(a.part, NATIVE);
}

INLINE lanes cut_below(lanes a, lanes floor) {
    EACH_PART {
        native_words stays = (native_words)(a.part[i] >= floor.part[i]);
        a.part[i] = (native)((stays & (native_words)a.part[i]) | (~stays & (native_words)((native){0} - INFINITY)));
    }
    return a;
}

INLINE void clear_floats(float *row, int blocks) {
    EACH_VECTOR(v, blocks) ((native *)row)[v] = (native){0} - INFINITY;
}

INLINE void clear_doubles(double *row, int blocks) {
    EACH_VECTOR(v, blocks) {
        ((native_doubles *)row)[v] = (native_doubles){0};
        __asm__(""); /* or the compiler calls memset, which costs more than a row */
    }
}

/* to = max(to, from + weight) */
INLINE void raise_floats(float *to, const float *from, float weight, int blocks) {
    EACH_VECTOR(v, blocks) ((native *)to)[v] = larger(((const native *)from)[v] + weight, ((native *)to)[v]);
}

/* to += from * weight */
INLINE void raise_doubles(double *to, const double *from, double weight, int blocks) {
    EACH_VECTOR(v, blocks) ((native_doubles *)to)[v] += ((const native_doubles *)from)[v] * weight;
}

/* Summed in eight lanes, whatever the vectors' width. */
INLINE double dot_doubles(const double *one, const double *other, int blocks) {
    union { native_doubles part[LANES / NATIVE]; double lane[8]; } sum = {.lane = {0}};
    for (int at = 0; at < 8 * blocks; at += 8)
        EACH_PART sum.part[i] += ((const native_doubles *)(one + at))[i] * ((const native_doubles *)(other + at))[i];
    const double *lane = sum.lane;
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

/* The greatest product of two rows' lanes: in floats, which are logarithms, their sum. */
INLINE float best_of_floats(const float *one, const float *other, int blocks) {
    native best = (native){0} - INFINITY;
    EACH_VECTOR(v, blocks) best = larger(((const native *)one)[v] + ((const native *)other)[v], best);
    return greatest(&best, NATIVE);
}

INLINE double best_of_doubles(const double *one, const double *other, int blocks) {
    double most = 0;
    for (int lane = 0; lane < blocks * 8; lane++)
        most = one[lane] * other[lane] > most ? one[lane] * other[lane] : most;
    return most;
}

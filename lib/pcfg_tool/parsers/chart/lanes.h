/* Operations on rows of whole, aligned blocks, in the widest vectors that this build may use.
 * Every build does the same arithmetic in each lane, so all give the same bits. */
#include <math.h>

#if defined(__AVX512F__)
#include <immintrin.h>
#define VECTOR_BYTES 64
#define vector_max(a, b) _mm512_max_ps(a, b)
#elif defined(__AVX2__)
#include <immintrin.h>
#define VECTOR_BYTES 32
#define vector_max(a, b) _mm256_max_ps(a, b)
#else
#define VECTOR_BYTES 16
#define vector_max(a, b) ((Floats)((((a) > (b)) & (Ints)(a)) | (~((a) > (b)) & (Ints)(b))))
#endif

typedef float Floats __attribute__((vector_size(VECTOR_BYTES)));
typedef int Ints __attribute__((vector_size(VECTOR_BYTES)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES)));

#define PER_BLOCK (64 / VECTOR_BYTES)
#define EACH_VECTOR(v, blocks) for (int v = 0; v < (blocks) * PER_BLOCK; v++)

static inline void clear_floats(float *row, int blocks) {
    EACH_VECTOR(v, blocks) ((Floats *)row)[v] = (Floats){0} - INFINITY;
}

static inline void clear_doubles(double *row, int blocks) {
    EACH_VECTOR(v, blocks) {
        ((Doubles *)row)[v] = (Doubles){0};
        __asm__(""); /* or the compiler calls memset, which costs more than a row */
    }
}

/* to = max(to, from + weight) */
static inline void raise_floats(float *to, const float *from, float weight, int blocks) {
    EACH_VECTOR(v, blocks) {
        Floats raised = ((const Floats *)from)[v] + weight, old = ((Floats *)to)[v];
        ((Floats *)to)[v] = vector_max(raised, old);
    }
}

/* to += from * weight */
static inline void raise_doubles(double *to, const double *from, double weight, int blocks) {
    EACH_VECTOR(v, blocks) ((Doubles *)to)[v] += ((const Doubles *)from)[v] * weight;
}

/* Summed in eight lanes, whatever the vectors' width. */
static inline double dot_doubles(const double *one, const double *other, int blocks) {
    union { Doubles vectors[PER_BLOCK]; double lanes[8]; } sum = {.lanes = {0}};
    for (int block = 0; block < blocks * PER_BLOCK; block += PER_BLOCK)
        for (int v = 0; v < PER_BLOCK; v++)
            sum.vectors[v] += ((const Doubles *)one)[block + v] * ((const Doubles *)other)[block + v];
    const double *lane = sum.lanes;
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

/* The greatest product of two rows' lanes: in floats, which are logarithms, their sum. */
static inline float best_of_floats(const float *one, const float *other, int blocks) {
    Floats best = (Floats){0} - INFINITY;
    EACH_VECTOR(v, blocks) {
        Floats sum = ((const Floats *)one)[v] + ((const Floats *)other)[v];
        best = vector_max(sum, best);
    }
#if defined(__AVX512F__)
    return _mm512_reduce_max_ps(best);
#else
    float most = best[0];
    for (int lane = 1; lane < VECTOR_BYTES / 4; lane++) most = best[lane] > most ? best[lane] : most;
    return most;
#endif
}

static inline double best_of_doubles(const double *one, const double *other, int blocks) {
    double most = 0;
    for (int lane = 0; lane < blocks * 8; lane++)
        most = one[lane] * other[lane] > most ? one[lane] * other[lane] : most;
    return most;
}

/* Numbers from 0 up, with a range that no product of weights leaves: mantissa * 2^exponent.
   They are worked out in integers, so every processor gives the same bits. */
#pragma once
#include <math.h>
#include <stdint.h>

/* The mantissa's top bit is set, or else the number is 0. */
typedef struct { uint64_t mantissa; int64_t exponent; } Wide;

#define WIDE_TOP ((uint64_t)1 << 63)
#define WIDE_LIMIT ((int64_t)1 << 40) /* an exponent goes no further, so that a sum of two cannot overflow */

static inline Wide wide(double value) {
    if (!(value > 0)) return (Wide){0, 0};
    int lift = value < 0x1p-1022 ? 64 : 0; /* a denormal has no leading 1 */
    union { double real; uint64_t bits; } own = {lift ? value * 0x1p64 : value};
    return (Wide){own.bits << 11 | WIDE_TOP, (int64_t)(own.bits >> 52) - 1023 - 63 - lift};
}

/* Rounded to the nearest, and a tie to even. */
static inline Wide wide_times(Wide a, Wide b) {
    unsigned __int128 product = (unsigned __int128)a.mantissa * b.mantissa;
    if (!product) return (Wide){0, 0};
    int is_short = !(product >> 127);
    product <<= is_short;
    uint64_t high = product >> 64, low = product;
    int64_t exponent = a.exponent + b.exponent + 64 - is_short;
    high += low > WIDE_TOP - (high & 1);
    if (!high) high = WIDE_TOP, exponent++;
    return (Wide){high, exponent > WIDE_LIMIT ? WIDE_LIMIT : exponent < -WIDE_LIMIT ? -WIDE_LIMIT : exponent};
}

static inline int wide_above(Wide a, Wide b) {
    if (!a.mantissa || !b.mantissa || a.exponent == b.exponent) return a.mantissa > b.mantissa;
    return a.exponent > b.exponent;
}

/* Rounded down. */
static inline Wide wide_plus(Wide a, Wide b) {
    if (wide_above(b, a)) { Wide larger = b; b = a, a = larger; }
    if (!b.mantissa || a.exponent - b.exponent > 63) return a;
    uint64_t sum = a.mantissa + (b.mantissa >> (a.exponent - b.exponent));
    return sum < a.mantissa ? (Wide){sum >> 1 | WIDE_TOP, a.exponent + 1} : (Wide){sum, a.exponent};
}

static inline double wide_double(Wide a) {
    return ldexp((double)a.mantissa, a.exponent > 2000 ? 2000 : a.exponent < -2000 ? -2000 : (int)a.exponent);
}

static inline double wide_log(Wide a) {
    if (a.exponent > -1000 && a.exponent < 900) return log(wide_double(a));
    return log((double)a.mantissa) + a.exponent * 0.69314718055994530942;
}

/* Powers and sines that inline into a kernel, good to a few units in the last place. A call to the
 * C library's vector routines would spill every register, and they exist on few platforms. */
#ifndef SOLVER_SIMD_VECMATH_H
#define SOLVER_SIMD_VECMATH_H

#include "solver/simd/vec.h"

#include <math.h>

#define ROUNDER 0x1.8p52 /* adding it leaves the nearest integer in the low bits */

/* Even and odd terms are summed apart, to halve the chain of dependent operations. */
INLINE Vec polynomial(Vec x, const double *coefficient, int pairs) {
    Vec square = x * x, even = splat(coefficient[2 * pairs - 2]), odd = splat(coefficient[2 * pairs - 1]);
    EACH(n, pairs - 1) {
        even = even * square + coefficient[2 * (pairs - n) - 4];
        odd = odd * square + coefficient[2 * (pairs - n) - 3];
    }
    return even + odd * x;
}

/* x = 2^e m with m near 1, and ln m = 2 atanh((m - 1)/(m + 1)). */
INLINE Vec logarithm(Vec x) {
    static const double SERIES[] = {2,        2.0 / 3,  2.0 / 5,  2.0 / 7,  2.0 / 9,
                                    2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19};
    const uint64_t one = 0x3ff0000000000000, root_half = 0x3fe6a09e667f3bcd, fraction = 0xfffffffffffff;
    Bits shifted = (Bits)x + (one - root_half);
    Vec exponent = (Vec)((shifted >> 52) | (Bits)splat(0x1p52)) - (0x1p52 + 1023);
    Vec mantissa = (Vec)((shifted & fraction) + root_half);
    Vec s = (mantissa - 1) / (mantissa + 1);
    return exponent * M_LN2 + s * polynomial(s * s, SERIES, 5);
}

/* For |x| < 700. */
INLINE Vec exponential(Vec x) {
    static const double SERIES[] = {
        1,          1.0 / 2,     1.0 / 6,      1.0 / 24,      1.0 / 120,      1.0 / 720,
        1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600};
    Vec rounded = x * M_LOG2E + ROUNDER, rest = x - (rounded - ROUNDER) * M_LN2;
    return (1 + rest * polynomial(rest, SERIES, 6)) * (Vec)(((Bits)rounded + 1023) << 52);
}

/* For x > 0. */
INLINE Vec power(Vec x, double exponent) { return exponential(exponent * logarithm(x)); }

/* By the series for a quarter of the reduced angle, doubled twice. */
INLINE void sine_cosine(Vec angle, Vec *sine, Vec *cosine) {
    static const double SINE[] = {
        1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000};
    static const double COSINE[] = {1,           -1.0 / 2,       1.0 / 24,        -1.0 / 720,
                                    1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200};
    Vec turns = (angle * (0.5 / M_PI) + ROUNDER) - ROUNDER, quarter = 0.25 * angle - turns * M_PI_2;
    Vec s = quarter * polynomial(quarter * quarter, SINE, 4), c = polynomial(quarter * quarter, COSINE, 4);
    Vec half_sine = 2 * s * c, half_cosine = 1 - 2 * s * s;
    *sine = 2 * half_sine * half_cosine;
    *cosine = 1 - 2 * half_sine * half_sine;
}

#endif

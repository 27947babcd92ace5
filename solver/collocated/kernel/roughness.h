/* How rough the flow is around a face, and how rough it may be; in either precision. */
#ifndef SOLVER_COLLOCATED_KERNEL_ROUGHNESS_H
#define SOLVER_COLLOCATED_KERNEL_ROUGHNESS_H

#include "solver/collocated/kernel.h"
#include "solver/simd/vec.h"

enum { WIDE = 2 * GHOST }; /* cells in the stencil of a face */

#define ROUGHNESS_PER_CHANGE 65 /* the roughness is less than this many times the steepest change in its stencil */

INLINE Vec seventh_difference(const Vec v[WIDE]) {
    return (v[7] - v[0]) - 7 * (v[6] - v[1]) + 21 * (v[5] - v[2]) - 35 * (v[4] - v[3]);
}

/* 20 times the height of a jump at the face, and next to nothing on a resolved wave. The even
 * difference covers the places where the odd one passes through zero. */
INLINE Vec roughness(const Vec v[WIDE]) {
    Vec even = (v[7] + v[0]) - 5 * (v[6] + v[1]) + 9 * (v[5] + v[2]) - 5 * (v[4] + v[3]);
    return larger(magnitude(seventh_difference(v)), magnitude(even));
}

INLINE Vec least_of(const Vec v[WIDE]) {
    return smaller(smaller(smaller(v[0], v[1]), smaller(v[2], v[3])),
                   smaller(smaller(v[4], v[5]), smaller(v[6], v[7])));
}

/* The roughness allowed, relative to the least value of a probe. Where the grid resolves the
 * dispersion length there are no shocks, and only a threat to positivity counts. On wider cells a
 * bore is a shock, and would ring. */
INLINE Vec tolerance(Vec length_squared, double inverse_spacing) {
    Vec resolution = length_squared * (Real)(inverse_spacing * inverse_spacing);
    return smaller((Real)0.02 + 30 * resolution * resolution, splat(10));
}

#endif

/* Eighth-order differences, in either precision. Every multiply-add is written out, so a cell gets the
 * same bits in whichever row of a block it falls. */
#ifndef SOLVER_COLLOCATED_KERNEL_DIFFERENCES_H
#define SOLVER_COLLOCATED_KERNEL_DIFFERENCES_H

#include "solver/collocated/kernel.h"
#include "solver/simd/vec.h"

/* Differences across rows are taken for a block of rows at once, which loads each row 3 times in place of 8. */
enum { BLOCK = GHOST, STENCIL = 2 * GHOST + 1 };

/* What a longest stable step takes off the shortest wave along one axis: about 5 % of upwinding. */
#define DAMPING_PER_STEP 0.07

typedef struct {
    Vec at[GHOST]; /* by distance, from 1 */
} Weights;

INLINE Vec multiply_add(Vec a, Vec b, Vec c) {
#ifdef __FMA__
    return X86(fmadd)(a, b, c);
#elif defined(__FP_FAST_FMA)
    EACH(lane, LANES)
        c[lane] = SINGLE ? __builtin_fmaf(a[lane], b[lane], c[lane]) : __builtin_fma(a[lane], b[lane], c[lane]);
    return c;
#else
    return a * b + c;
#endif
}

/* Of minus the first derivative. */
INLINE Weights inflow_weights(double inverse_spacing) {
    const double weight[GHOST] = {-4.0 / 5, 1.0 / 5, -4.0 / 105, 1.0 / 280};
    Weights weights;
    EACH(n, GHOST) weights.at[n] = splat((Real)(weight[n] * inverse_spacing));
    return weights;
}

/* Of minus the eighth difference. The whole step's damping goes into its last stage, which has the weight 1/6. */
INLINE Weights damping_weights(double rate) {
    const double weight[GHOST] = {56, -28, 8, -1};
    Weights weights;
    EACH(n, GHOST) weights.at[n] = splat((Real)(weight[n] * 6 * DAMPING_PER_STEP / 256 * rate));
    return weights;
}

/* Adds an odd or even difference about v[GHOST]; either is exactly 0 on equal values. */
INLINE Vec add_difference(Vec sum, const Vec v[STENCIL], const Weights *weights, bool even) {
    EACH(n, GHOST) {
        Vec above = v[GHOST + 1 + n], below = v[GHOST - 1 - n];
        sum =
            multiply_add(weights->at[n], even ? multiply_add(splat(-2), v[GHOST], above + below) : above - below, sum);
    }
    return sum;
}

#endif

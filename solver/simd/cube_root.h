/* A cube root of doubles with no division, good to a few units in the last place. */
#ifndef SOLVER_SIMD_CUBE_ROOT_H
#define SOLVER_SIMD_CUBE_ROOT_H

#include "solver/simd/vec.h"

/* For x > 0. A third of its bits give r = x^(-1/3) to 4 %, and each round takes r (1 - e)^(-1/3) to the third power of
 * e = 1 - x r^3. */
INLINE Vec cube_root(Vec x) {
    Bits third = (Bits)magnitude(x) >> 2;
    EACH(n, 4) third += third >> (2 << n);
    Vec r = (Vec)(0x553ef0ff00000000 - third);
    EACH(round, 2) {
        Vec e = 1 - (x * r) * (r * r);
        r += (r * e) * (1.0 / 3 + e * (2.0 / 9 + e * (14.0 / 81)));
    }
    return x * r * r;
}

#endif

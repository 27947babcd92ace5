/* The terms of water that both precisions share. */
#ifndef SOLVER_COLLOCATED_MEDIA_WATER_TERMS_H
#define SOLVER_COLLOCATED_MEDIA_WATER_TERMS_H

#include "solver/collocated/kernel.h"
#include "solver/simd/vec.h"

/* Averaging across a sharp step in h pulls eta away from it, and a stiff spring turns that into energy; no true wave
 * accelerates the surface at several g, or outruns a dam break. The offset is h eta - h^2. */
INLINE Mask is_astray(const WaterConstants *water, Vec depth, Vec offset, Vec momentum_squared) {
    Vec most_offset = depth * depth * smaller(depth * (Real)water->most_stretch, splat(0.5));
    Vec most_momentum = (Real)water->top_speed * depth;
    return less(most_offset, magnitude(offset)) | less(most_momentum * most_momentum, momentum_squared);
}

/* The forces of the compensation: see sgn_hooks.h. */
typedef struct {
    Vec lift, push[DIMS];
} Compensation;

/* `psi` has five values along each axis, of which the middle one is that of the cells. */
INLINE Compensation compensation_of(Vec psi[DIMS][5], const WaterConstants *water, Vec eta) {
    Vec twice = 2 * psi[0][2], lift = ZERO, slope[DIMS];
    EACH(axis, DIMS) {
        const Vec *v = psi[axis];
        lift += (Real)water->lift_weight[axis] * (16 * (v[3] + v[1] - twice) - (v[4] + v[0] - twice));
        slope[axis] = (Real)water->push_weight[axis] * (8 * (v[3] - v[1]) - (v[4] - v[0]));
    }
    Compensation forces = {.lift = lift * eta};
    EACH(axis, DIMS) forces.push[axis] = lift * slope[axis];
    return forces;
}

#endif

/* Sponges pull the surface and the velocities towards the calm planes. */
#ifndef SOLVER_STAGGERED_KERNEL_SPONGE_H
#define SOLVER_STAGGERED_KERNEL_SPONGE_H

#include "solver/staggered/kernel/stencils.h"

/* By the trapezoidal rule. The spring is told of this change too, and is not damped itself: a layer of sponge then
 * stretches the coordinate across it, and reflects neither long waves nor dispersive ones. */
INLINE Vec rise_in_sponge(const Sweep *sweep, Rows in, int i, int j, Vec rise) {
    Vec rate = get(line_at(sweep, &sweep->basin->sponge[0]), CELL_RATE, i) + sponge_across(sweep, CELL_RATE, j);
    if (!any(positive(rate))) return rise;
    Vec excess = get(in, SURFACE, i) - get(rows_at(sweep, &sweep->basin->calm, j), CALM_SURFACE, i);
    return choose(positive(rate), (rise - rate * excess) / (1 + (Real)0.5 * sweep->drift * rate), rise);
}

INLINE Vec velocity_in_sponge(const Sweep *sweep, Rows in, int i, int j, int axis, Vec velocity) {
    const Basin *basin = sweep->basin;
    Vec rate = get(line_at(sweep, &basin->sponge[0]), axis ? ALONG_RATE : FACE_RATE, i) +
               sponge_across(sweep, axis ? FACE_RATE : ALONG_RATE, j);
    if (!any(positive(rate))) return velocity;
    Vec calm = basin->calm.count > CALM_VELOCITY ? get(rows_at(sweep, &basin->calm, j), CALM_VELOCITY + axis, i) : ZERO;
    Vec half = (Real)0.5 * sweep->losing * rate;
    return choose(positive(rate), (velocity - half * (get(in, VELOCITY + axis, i) - 2 * calm)) / (1 + half), velocity);
}

#endif

/* The compensation on a flat bed. With psi = eta^2/2, the energy gains (alpha - 1) g |grad psi|^2/6, whose effect on
 * long waves is opposite to that of the spring's give. With C = (alpha - 1) g div grad psi, it adds C eta/alpha to
 * the rate of h w, and -(C/3) grad psi to that of h u. These are of order 1/lambda, so fourth order serves. */
#ifndef SOLVER_COLLOCATED_MEDIA_SGN_HOOKS_H
#define SOLVER_COLLOCATED_MEDIA_SGN_HOOKS_H

#include "solver/collocated/media/water_hooks.h"

enum { PSI = FIRST_OWN_DERIVED };

INLINE void derive_own(const DerivedRow *row, const Physics *physics, int i, const Cell *cell, Vec volume,
                       Response *response) {
    Vec eta = cell->q[RELAXED] * volume;
    (void)response;
    if (physics->water.alpha != 1) store(row->out + PSI * ROW + i, 0.5 * eta * eta);
}
#define derive_own derive_own

INLINE Mask add_forces(const CellRow *row, const Physics *physics, int i, const Cell *in, Cell *change) {
    (void)in;
    if (physics->water.alpha == 1) return NO_LANES;
    Vec psi[DIMS][5];
    EACH(axis, DIMS)
        EACH(s, 5) psi[axis][s] = plane_at(row->derived[axis ? GHOST - 3 + s : GHOST - 1], PSI, axis ? i : i + s - 2);
    Compensation forces = compensation_of(psi, &physics->water, root(2 * psi[0][2]));
    change->q[RELAXED_RATE] += forces.lift;
    EACH(axis, DIMS) change->q[MOMENTUM + axis] += forces.push[axis];
    return NO_LANES;
}
#define add_forces add_forces

#endif

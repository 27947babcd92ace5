/* Relaxed Serre-Green-Naghdi equations on a flat bed:
 *   p = g h^2/2 - (lambda/3) eta (eta/h - 1),   source of h w = -lambda (eta/h - 1)/alpha
 * Alpha is 1 unless the run is compensated (sgn_hooks.h).
 * The source softens only in a cavity, under a tenth of the least initial depth. */
#define MEDIUM_HOOKS "solver/collocated/media/sgn_hooks.h"
#define OWN_DERIVED 1
#include "solver/collocated/media/water.h"

INLINE Response respond(const Physics *physics, const Cell *cell, Vec volume) {
    Vec eta = cell->q[RELAXED] * volume, ratio = eta * volume, stiff = physics->lambda * (1.0 / 3) * ratio;
    Vec weight = physics->water.gravity * cell->q[DENSITY];
    return (Response){.pressure = cell->q[DENSITY] * (0.5 * weight + stiff * (1 - ratio)),
                      .sound_squared = weight + stiff * ratio,
                      .force = stiffness_at(physics, cell->q[DENSITY]) * (1 - ratio) * physics->water.inverse_alpha,
                      .spring_squared = stiffness_at(physics, cell->q[DENSITY]) * volume * volume};
}

INLINE void relax(const Physics *physics, Cell *cell, double tau) {
    relax_spring(cell, stiffness_at(physics, cell->q[DENSITY]), tau);
}

INLINE Vec internal_energy(const Physics *physics, const Cell *cell, Vec bed) {
    return potential_energy(physics, cell, bed) + spring_energy(physics, cell, splat(physics->lambda));
}

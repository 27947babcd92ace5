/* Relaxed Serre-Green-Naghdi equations on a flat bed:
 *   p = g h^2/2 - (lambda/3) eta (eta/h - 1),   source of h w = -lambda (eta/h - 1)
 * The source softens only in a cavity, under a tenth of the least initial depth. */
#define SHORE 0
#include "solver/collocated/media/water.h"

INLINE Response respond(const Physics *physics, const Cell *cell, Vec volume) {
    Vec eta = cell->q[RELAXED] * volume, ratio = eta * volume, stiff = physics->lambda * (1.0 / 3) * ratio;
    Vec weight = physics->water.gravity * cell->q[DENSITY];
    return (Response){.pressure = cell->q[DENSITY] * (0.5 * weight + stiff * (1 - ratio)),
                      .sound_squared = weight + stiff * ratio,
                      .force = stiffness_at(physics, cell->q[DENSITY]) * (1 - ratio),
                      .spring_squared = stiffness_at(physics, cell->q[DENSITY]) * volume * volume};
}

INLINE void relax(const Physics *physics, Cell *cell, double tau) {
    relax_spring(cell, stiffness_at(physics, cell->q[DENSITY]), tau);
}

/* The source alone turns (eta - h, h w/sqrt(lambda)) through the angle sqrt(lambda) dt/h. */
INLINE void oscillate(const Physics *physics, Cell *cell, double step) {
    Vec square = cell->q[DENSITY] * cell->q[DENSITY], offset = cell->q[RELAXED] - square;
    Vec frequency = __builtin_sqrt(physics->lambda) / cell->q[DENSITY], sine, cosine;
    sine_cosine(frequency * step, &sine, &cosine);
    cell->q[RELAXED] = square + offset * cosine +
                       cell->q[RELAXED_RATE] * cell->q[DENSITY] * (1 / __builtin_sqrt(physics->lambda)) * sine;
    cell->q[RELAXED_RATE] = cell->q[RELAXED_RATE] * cosine - frequency * offset * sine;
}

INLINE Vec internal_energy(const Physics *physics, const Cell *cell, Vec bed) {
    return potential_energy(physics, cell, bed) + spring_energy(physics, cell, splat(physics->lambda));
}

/* What water on a flat bed (sgn.h) and by a shore (shore.h) have in common: rho = h, and eta stands in for h. */
#ifndef SOLVER_COLLOCATED_MEDIA_WATER_H
#define SOLVER_COLLOCATED_MEDIA_WATER_H

#define CARRIED 0
#define PROBES 1
#define OFFSET_FORM 1
#include "solver/collocated/kernel/cell.h"
#include "solver/collocated/media/water_terms.h"

INLINE Vec probe(const Physics *physics, const Cell *cell, int which) {
    (void)physics, (void)which;
    return cell->q[DENSITY];
}

INLINE Vec dispersion_length_squared(const Physics *physics, Vec depth) {
    (void)physics;
    return depth * depth * (1.0 / 3);
}

/* Lambda, falling as h^2 in thin water, where the spring's frequency would have no bound. */
INLINE Vec stiffness_at(const Physics *physics, Vec depth) {
    Vec share = smaller(depth * (1 / physics->water.soft_depth), splat(1));
    return physics->lambda * share * share;
}

/* Solves U = U0 + tau S(U) for a spring with h w_t = stiffness (1 - eta/h). */
INLINE void relax_spring(Cell *cell, Vec stiffness, double tau) {
    Vec square = cell->q[DENSITY] * cell->q[DENSITY];
    Vec rate = (square * cell->q[RELAXED_RATE] + stiffness * tau * (square - cell->q[RELAXED])) /
               (square + stiffness * (tau * tau) + 1e-200); /* dry land has neither term */
    cell->q[RELAXED_RATE] = rate;
    cell->q[RELAXED] += tau * rate;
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

/* Takes all energy out of the spring. */
INLINE void release_spring(Cell *cell, Mask where) {
    cell->q[RELAXED] = choose(where, cell->q[DENSITY] * cell->q[DENSITY], cell->q[RELAXED]);
    cell->q[RELAXED_RATE] = choose(where, ZERO, cell->q[RELAXED_RATE]);
}

/* Releasing the spring leaves w at exactly 0, which is how a cell's neighbours and later stages know. */
INLINE Mask is_hydrostatic(Vec relaxed_rate) { return equal(relaxed_rate, ZERO); }

INLINE void limit_momentum(Cell *cell, Vec most, Mask where) {
    EACH(axis, DIMS)
        cell->q[MOMENTUM + axis] =
            choose(where, smaller(most, larger(-most, cell->q[MOMENTUM + axis])), cell->q[MOMENTUM + axis]);
}

/* Returns where it acts. */
INLINE Mask safeguard(const Physics *physics, Cell *cell) {
    Vec depth = cell->q[DENSITY];
    Mask astray = is_astray(&physics->water, depth, cell->q[RELAXED] - depth * depth, momentum_squared(cell));
    if (RARELY(any(astray))) {
        release_spring(cell, astray);
        limit_momentum(cell, physics->water.top_speed * depth, astray);
    }
    return astray;
}

/* The one property is the bed. */
INLINE Cell at_rest(const Physics *physics, Vec level, const Vec *property, Vec inertia) {
    (void)physics, (void)inertia;
    Vec depth = larger(level - property[0], ZERO);
    return (Cell){.q = {[DENSITY] = depth, [RELAXED] = depth * depth}};
}

/* rho w, from w = -h div u. */
INLINE Vec rate_in_equilibrium(const Physics *physics, const Cell *cell, Vec divergence) {
    (void)physics;
    return -cell->q[DENSITY] * cell->q[DENSITY] * divergence;
}

INLINE Vec rest_pressure(const Physics *physics, Vec level, Vec bed) {
    Vec depth = larger(level - bed, ZERO);
    return 0.5 * physics->water.gravity * depth * depth;
}

/* The pressure above rest that keeps the incoming Riemann invariant of long waves, u - 2 sqrt(g h),
 * at its calm value. Shorter waves scale both impedance and velocity. */
INLINE Vec radiating_pressure(const Physics *physics, const Cell *cell, Vec level, Vec bed, Vec outflow,
                              const OpenEdge *edge) {
    (void)cell;
    double gravity = physics->water.gravity;
    Vec depth = larger(level - bed, ZERO), calm = root(gravity * depth);
    Vec speed = larger(calm + 0.5 * outflow, ZERO);
    return edge->slowness / (2 * gravity) * (speed - calm) * (speed + calm) * (speed * speed + calm * calm);
}

/* Above water at the rest level; the two differ by a multiple of the mass. */
INLINE Vec potential_energy(const Physics *physics, const Cell *cell, Vec bed) {
    Vec rise = cell->q[DENSITY] + bed - physics->rest_level, land = larger(bed - physics->rest_level, ZERO);
    return 0.5 * physics->water.gravity * (rise - land) * (rise + land);
}

INLINE Vec spring_energy(const Physics *physics, const Cell *cell, Vec stiffness) {
    Vec volume = specific_volume(physics, cell), stretch = cell->q[RELAXED] * volume * volume - 1;
    return (physics->water.alpha * cell->q[RELAXED_RATE] * cell->q[RELAXED_RATE] * volume +
            stiffness * cell->q[DENSITY] * stretch * stretch) *
           (1.0 / 6);
}

INLINE Vec observe(const Physics *physics, const Cell *cell, Vec bed, UndOutput output) {
    switch (output) {
    case UND_SURFACE: return cell->q[DENSITY] + bed;
    case UND_BED: return bed;
    case UND_RELAXED_DEPTH: return cell->q[RELAXED] * specific_volume(physics, cell);
    case UND_RELAXED_RATE: return cell->q[RELAXED_RATE] * specific_volume(physics, cell);
    case UND_DEPTH: return cell->q[DENSITY];
    default: return splat(NAN); /* not a field of this medium */
    }
}

#endif

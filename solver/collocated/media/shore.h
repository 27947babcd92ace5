/* Relaxed Serre-Green-Naghdi equations over a mildly sloping bed that may run dry. The stiffness is
 * lambda min(1, (h/soft_depth)^2), and S = stiffness (1 - eta/h):
 *   p = g h^2/2 + eta S/3 + h^2 stiffness'(h) (1 - eta/h)^2/6,   source of h w = S/alpha
 * The terms that need neighbouring cells are in shore/forces.h. */
#define MEDIUM_HOOKS "solver/collocated/shore/hooks.h"
#define ROW_CELLS 104 /* keeps the rows in use in the first-level cache */
#define OWN_PLANES 2
#define OWN_SAVED_PLANES 1
#define OWN_DERIVED 3
#define OWN_FACE_VALUES 2
#define OWN_FACE_MARKS 1

#include "solver/collocated/kernel.h"
#include "solver/simd/vec.h"

/* 0 in a cell too thin to move. */
INLINE Vec inverse_density(const Physics *physics, Vec depth) {
    return choose(less(splat(physics->water.dry_depth), depth), 1 / depth, ZERO);
}
#define inverse_density inverse_density

INLINE Vec bed_at(const Domain *domain, const int64_t at[3], ptrdiff_t offset) {
    return load(row_at(&domain->bed, at) + offset);
}
#define bed_at bed_at

#include "solver/collocated/media/water.h"

/* eta/h - 1 */
INLINE Vec stretch_of(const Cell *cell, Vec volume) {
    return (cell->q[RELAXED] - cell->q[DENSITY] * cell->q[DENSITY]) * volume * volume;
}

INLINE Vec dispersive_pressure(const Physics *physics, Vec depth, Vec stiffness, Vec stretch) {
    Vec ratio = choose(less(depth, splat(physics->water.soft_depth)), splat(1), 1 + stretch);
    return stiffness * depth * stretch * ratio * (-1.0 / 3);
}

INLINE Response respond_to(const Physics *physics, Vec depth, Vec stiffness, Vec stretch) {
    Vec weight = physics->water.gravity * depth;
    return (Response){.pressure = 0.5 * weight * depth + dispersive_pressure(physics, depth, stiffness, stretch),
                      .sound_squared = weight + stiffness * (1 + stretch) * (1 + stretch) * (1.0 / 3),
                      .force = stiffness * stretch * (-1 / physics->water.alpha)};
}

INLINE Response respond(const Physics *physics, const Cell *cell, Vec volume) {
    Vec stiffness = stiffness_at(physics, cell->q[DENSITY]);
    Response response = respond_to(physics, cell->q[DENSITY], stiffness, stretch_of(cell, volume));
    response.spring_squared = stiffness * volume * volume * 1.75; /* 1 + 3/4 |grad b|^2, at the steepest slope */
    return response;
}

INLINE void relax(const Physics *physics, Cell *cell, double tau) {
    relax_spring(cell, stiffness_at(physics, cell->q[DENSITY]) * (1 / physics->water.alpha), tau);
}

INLINE Vec internal_energy(const Physics *physics, const Cell *cell, Vec bed) {
    return potential_energy(physics, cell, bed) + spring_energy(physics, cell, stiffness_at(physics, cell->q[DENSITY]));
}

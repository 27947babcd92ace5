/* Where the shore enters the schemes. kernel/default_hooks.h says what each hook is for. */
#ifndef SOLVER_COLLOCATED_SHORE_HOOKS_H
#define SOLVER_COLLOCATED_SHORE_HOOKS_H

/* Planes of the state: 1 on a breaking front, and the depth at the start of the step. */
enum { BREAKING = VARIABLES, START_DEPTH };
/* Derived planes. PRESSURE leaves out g h^2/2. */
enum { SURFACE = FIRST_OWN_DERIVED, STRETCH, VERTICAL };
/* A face's own values: the pressure on the cell below it and on that above; its momentum flux has none. */
enum { PUSH_BELOW, PUSH_ABOVE };
/* A face's mark: 1 by a shoreline or cliff, where dispersion is off. */
enum { SHALLOW = FIRST_MARK };

// clang-format off
#include "solver/collocated/media/water_hooks.h"
#include "solver/collocated/shore/faces.h"
#include "solver/collocated/shore/forces.h"
// clang-format on

INLINE void derive_own(const DerivedRow *row, const Physics *physics, int i, const Cell *cell, Vec volume,
                       Response *response) {
    Vec depth = cell->q[DENSITY], stretch = stretch_of(cell, volume);
    response->pressure = dispersive_pressure(physics, depth, stiffness_at(physics, depth), stretch);
    store(row->out + SURFACE * ROW + i, depth + load(row->bed + i));
    store(row->out + STRETCH * ROW + i, stretch);
    store(row->out + VERTICAL * ROW + i, cell->q[RELAXED_RATE] * volume);
}
#define derive_own derive_own

INLINE void fetch_planes(const Planes *planes, int first, const int64_t at[3], int count) {
    for (int n = first; n < planes->count; n++)
        for (int i = -MOST_LANES; i <= count; i += MOST_LANES)
            __builtin_prefetch(row_at(planes, at) + i + n * planes->pitch);
}

INLINE void fetch_own(const Stage *stage, const int64_t at[3], int count) {
    const Domain *domain = stage->domain;
    fetch_planes(&domain->bed, 0, (int64_t[3]){at[0], at[1] + GHOST}, count);
    fetch_planes(&domain->bed_slope, 0, at, count);
    fetch_planes(stage->last ? &domain->start_level : stage->out, stage->last ? 0 : START_DEPTH, at, count);
}
#define fetch_own fetch_own

INLINE Mask is_filled(const Physics *physics, Vec depth) { return less(splat(physics->water.wet_depth), depth); }
#define is_filled is_filled

/* Short enough for the limit on outflow to hold back only what would empty a cell. */
INLINE Vec raise_rate(const Domain *domain, const Motion *motion, Vec rate) {
    Vec spill = 0.5 * root(domain->physics.water.gravity * motion->density);
    double leverage = 2 * DIMS * flux_leverage(domain->method);
    EACH(axis, DIMS) rate = larger((motion->speed[axis] + spill) * (leverage * domain->inverse_spacing[axis]), rate);
    return rate;
}
#define raise_rate raise_rate

/* Any depth will do, since end_stage leaves none below zero. */
INLINE Mask is_physical(const Physics *physics, const Cell *cell) { return (void)physics, (void)cell, ~NO_LANES; }
#define is_physical is_physical

INLINE Vec adjust_start_rate(const Domain *domain, const int64_t at[3], int i, const Cell *cell, Vec least, Vec rate) {
    const Planes *slope = &domain->bed_slope;
    EACH(axis, DIMS) rate += 1.5 * cell->q[MOMENTUM + axis] * load(row_at(slope, at) + axis * slope->pitch + i);
    return domain->physics.lambda == 0 ? ZERO : choose(less(0.25 * cell->q[DENSITY], least), rate, ZERO);
}
#define adjust_start_rate adjust_start_rate

/* Where dispersion is off, the depth alone gives the pressure. */
INLINE Cell adjust_pressed(const Physics *physics, const Cell *cell, Vec pressure, Cell pressed) {
    Vec depth = root(larger(pressure, ZERO) * (2 / physics->water.gravity));
    Cell level = scaled(cell, depth * specific_volume(physics, cell));
    release_spring(&level, ~NO_LANES);
    EACH(n, VARIABLES) pressed.q[n] = choose(is_hydrostatic(cell->q[RELAXED_RATE]), level.q[n], pressed.q[n]);
    return pressed;
}
#define adjust_pressed adjust_pressed

INLINE Vec sound_speed(const Physics *physics, const Cell *cell) {
    return root(choose(is_hydrostatic(cell->q[RELAXED_RATE]), physics->water.gravity * cell->q[DENSITY],
                       respond(physics, cell, specific_volume(physics, cell)).sound_squared));
}
#define sound_speed sound_speed

INLINE Mask is_land(const Physics *physics, const Cell *cell, Vec level, Vec bed) {
    return less(smaller(level - bed, cell->q[DENSITY]), splat(physics->water.wet_depth));
}
#define is_land is_land

#endif

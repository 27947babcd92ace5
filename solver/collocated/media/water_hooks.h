/* The hooks that water on a flat bed and by a shore share. */
#ifndef SOLVER_COLLOCATED_MEDIA_WATER_HOOKS_H
#define SOLVER_COLLOCATED_MEDIA_WATER_HOOKS_H

/* A spring released in the first stage would pass for transport, and come back threefold. */
INLINE void repeat_safeguard(Cell *base, const Cell *first_stage) {
    Mask released = is_hydrostatic(first_stage->q[RELAXED_RATE]) & ~is_hydrostatic(base->q[RELAXED_RATE]);
    if (RARELY(any(released))) release_spring(base, released);
}
#define repeat_safeguard repeat_safeguard

/* In velocity and stretch, not in the conserved variables, whose products with a returning wave would strain the
 * spring. A line much shallower than the edge's mean gets less of the waves. */
INLINE Cell with_incident(const OpenEdge *edge, int place, double sign, Vec calm_depth, Cell cell) {
    const Incident *waves = &edge->incident;
    Vec ratio = larger(calm_depth * (1 / waves->depth), splat(1e-9)), share = sign * smaller(4 * ratio, splat(1));
    Vec before = larger(cell.q[DENSITY], splat(1e-100)),
        depth = larger(before + share * waves->surface[place], 0.1 * before);
    Mask released = is_hydrostatic(cell.q[RELAXED_RATE]);
    Cell changed = scaled(&cell, depth / before);
    changed.q[MOMENTUM + edge->axis] += depth * share / root(ratio) * ((edge->side ? -1 : 1) * waves->velocity[place]);
    changed.q[RELAXED] = depth * depth * (cell.q[RELAXED] / (before * before) + share * waves->stretch[place]);
    changed.q[RELAXED_RATE] += depth * share * waves->rate[place];
    release_spring(&changed, released);
    return changed;
}
#define with_incident with_incident

/* Maps of maxima, and the run-up. */
ONE_COPY void record_row(const Domain *domain, const Planes *state, const int64_t at[3], int count, double time,
                         Tally *tally) {
    if (!domain->start_level.origin) return;
    const double *cells = row_at(state, at), *starts = row_at(&domain->start_level, at);
    double *maxima = domain->maxima.origin ? row_at(&domain->maxima, at) : NULL;
    const Vec wet_depth = splat(domain->physics.water.wet_depth);
    Vec run_up = splat(tally->run_up);
    for (int i = 0; i < count; i += LANES) {
        Cell cell = load_cell(cells + i, state->pitch);
        Vec bed = bed_at(domain, at, i), surface = cell.q[DENSITY] + bed, start = load(starts + i);
        Mask wet = less(wet_depth, cell.q[DENSITY]) & first_lanes(count - i);
        run_up = choose(wet & equal(start, bed), larger(surface, run_up), run_up);
        if (!maxima) continue;
        /* All three start as NaN, which `larger` passes over and `equal` finds. */
        double *highest = maxima + HIGHEST_SURFACE * state->pitch + i,
               *fastest = maxima + HIGHEST_SPEED * state->pitch + i;
        double *arrival = maxima + ARRIVAL_TIME * state->pitch + i;
        Vec speed = root(momentum_squared(&cell)) / cell.q[DENSITY], first = load(arrival);
        Mask arrives = wet & ~equal(first, first) & less(splat(domain->arrival_threshold), magnitude(surface - start));
        store(highest, choose(wet, larger(load(highest), surface), load(highest)));
        store(fastest, choose(wet, larger(load(fastest), speed), load(fastest)));
        store(arrival, choose(arrives, splat(time), first));
    }
    tally->run_up = largest_lane(run_up);
}
#define record_row record_row

/* (alpha - 1) g h^2 |grad(eta + b)|^2/6, away from dry land. */
INLINE Vec gradient_energy(const Domain *domain, const Planes *state, const int64_t at[3], int i) {
    const Physics *physics = &domain->physics;
    if (physics->water.alpha == 1) return ZERO;
    const double *centre = row_at(state, at) + i;
    Vec depth = load(centre), least = depth, steepness = ZERO;
    for (int axis = 0; axis < DIMS; axis++) {
        Vec zeta[WIDE - 1];
        for (int s = 0; s < WIDE - 1; s++) {
            Cell near = load_cell(centre + (s - GHOST + 1) * state->stride[axis], state->pitch);
            zeta[s] = near.q[RELAXED] * specific_volume(physics, &near) +
                      bed_at(domain, at, i + (s - GHOST + 1) * domain->bed.stride[axis]);
            least = smaller(least, near.q[DENSITY]);
        }
        Vec slope = first_derivative(zeta) * domain->inverse_spacing[axis];
        steepness += slope * slope;
    }
    Vec energy = (physics->water.alpha - 1) * physics->water.gravity / 6 * depth * depth * steepness;
    return choose(less(0.25 * depth, least), energy, ZERO);
}

/* -(alpha - 1) g h^2 w grad(surface)/3 */
INLINE Vec gradient_energy_flux(const Domain *domain, const Planes *state, const int64_t at[3], int i, int axis) {
    const WaterConstants *water = &domain->physics.water;
    const double *centre = row_at(state, at) + i;
    /* One-sided, since between steps the ghosts are out of date. */
    const int back = at[axis] + (axis ? 0 : i) > 0;
    const ptrdiff_t step = state->stride[axis], bed_step = domain->bed.stride[axis];
    Vec rise = load(centre + !back * step) - load(centre - back * step) + bed_at(domain, at, i + !back * bed_step) -
               bed_at(domain, at, i - back * bed_step);
    return (1 - water->alpha) * water->gravity / 3 * domain->inverse_spacing[axis] * rise * load(centre) *
           load(centre + RELAXED_RATE * state->pitch);
}
#define gradient_energy gradient_energy

#endif

/* What happens to a row once its step is complete: sponges, records, and the length of the next step. */
#ifndef SOLVER_COLLOCATED_KERNEL_FINISH_H
#define SOLVER_COLLOCATED_KERNEL_FINISH_H

/* Every variable decays at the same rate, which leaves the impedance as it is. */
static void apply_sponge(const Stage *stage, const int64_t at[3], int count) {
    const Domain *domain = stage->domain;
    const double *along = domain->sponge[0] + at[0], *calms = row_at(&domain->calm, at);
    const double across = domain->sponge[1][at[1]] + domain->sponge[2][at[2]];
    const ptrdiff_t pitch = stage->out->pitch;
    double *state = row_at(stage->out, at);
    for (int i = 0; i < count; i += LANES) {
        Vec decay = stage->step * (load(along + i) + across);
        if (!any(positive(decay))) continue;
        Vec pull = decay / (1 + decay);
        Cell cell = load_cell(state + i, pitch), calm = load_cell(calms + i, pitch);
        EACH(n, VARIABLES) cell.q[n] = choose(positive(decay), cell.q[n] + pull * (calm.q[n] - cell.q[n]), cell.q[n]);
        store_cell(state + i, pitch, &cell);
    }
}

/* Maps of maxima, and the run-up. */
ONE_COPY void record_row(const Domain *domain, const Planes *state, const int64_t at[3], int count, double time,
                         Tally *tally) {
    if (!WATER || !domain->start_level.origin) return;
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

/* The paper's schemes: the sum over axes of (|u| + c)/dx. The high-order one: the highest frequency
 * on the grid, over the 2 sqrt(2) that fourth-order Runge-Kutta can follow. */
INLINE Vec cell_rate(const Domain *domain, const Physics *physics, const Cell *cell, bool central) {
    const double *inverse = domain->inverse_spacing, wave_number = domain->wave_number;
    Vec volume = specific_volume(physics, cell), drift = ZERO, rate;
    Response response = respond(physics, cell, volume);
    EACH(axis, DIMS) drift += magnitude(cell->q[MOMENTUM + axis]) * inverse[axis];
    drift *= volume;
    if (central)
        rate = (1.731 * drift + root(response.sound_squared * (wave_number * wave_number) + response.spring_squared)) *
               (0.5 * M_SQRT1_2);
    else
        rate = drift + root(response.sound_squared) * (inverse[0] + inverse[1] + inverse[2]);
#if SHORE
    /* Short enough for the limit on outflow to hold back only what would empty a cell. */
    Vec spill = 0.5 * root(physics->water.gravity * cell->q[DENSITY]);
    EACH(axis, DIMS)
        rate = larger((magnitude(cell->q[MOMENTUM + axis]) * volume + spill) *
                          (2 * DIMS * flux_leverage(domain->method) * inverse[axis]),
                      rate);
#endif
    Mask sound = less(rate + 0 * cell->q[RELAXED_RATE], splat(INFINITY));
    EACH(n, SHORE ? 0 : PROBES) sound &= positive(probe(physics, cell, n));
    return choose(sound, rate, splat(INFINITY));
}

ONE_COPY double rate_row(const Domain *domain, const Planes *state, const int64_t at[3], int count) {
    const Physics physics = domain->physics;
    const double *cells = row_at(state, at);
    const bool central = domain->method == UND_HIGH_ORDER;
    Vec most = ZERO;
    for (int i = 0; i < count; i += LANES) {
        Cell cell = load_cell(cells + i, state->pitch);
        Vec rate = cell_rate(domain, &physics, &cell, central);
        most = larger(most, choose(first_lanes(count - i), rate, ZERO));
    }
    return largest_lane(most);
}

static void finish_row(const Stage *stage, const int64_t at[3], int count, Tally *tally) {
    const Domain *domain = stage->domain;
#if SHORE
    if (domain->manning.origin) apply_friction(stage, at, count);
#endif
    if (domain->calm.origin) apply_sponge(stage, at, count);
    record_row(domain, stage->out, at, count, stage->time + stage->step, tally);
    double rate = rate_row(domain, stage->out, at, count);
    tally->rate = rate > tally->rate ? rate : tally->rate;
}

#endif

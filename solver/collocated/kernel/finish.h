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

/* The step rule, as the inverse of the longest stable step. The paper's schemes: the sum over axes of (|u| + c)/dx.
 * The high-order one: the highest frequency on the grid, over the 2 sqrt(2) that fourth-order Runge-Kutta follows. */
INLINE Vec step_rate(const Domain *domain, const Motion *motion, bool central) {
    const double *inverse = domain->inverse_spacing, wave_number = domain->wave_number;
    Vec drift = ZERO, rate;
    EACH(axis, DIMS) drift += motion->speed[axis] * inverse[axis];
    if (central)
        rate = (TOP_WAVE_NUMBER * drift +
                root(motion->sound_squared * (wave_number * wave_number) + motion->spring_squared)) *
               (0.5 * M_SQRT1_2);
    else
        rate = drift + root(motion->sound_squared) * (inverse[0] + inverse[1] + inverse[2]);
    return raise_rate(domain, motion, rate);
}

static double planned_rate(const Domain *domain, const Expected *expected) {
    Motion motion = {.density = splat(expected->density),
                     .sound_squared = splat(expected->sound_squared),
                     .spring_squared = splat(expected->spring_squared)};
    EACH(axis, DIMS) motion.speed[axis] = splat(expected->speed / __builtin_sqrt(DIMS));
    return step_rate(domain, &motion, domain->method == UND_HIGH_ORDER)[0];
}

/* Infinite if the cell is unphysical. */
INLINE Vec cell_rate(const Domain *domain, const Physics *physics, const Cell *cell, bool central) {
    Vec volume = specific_volume(physics, cell);
    Response response = respond(physics, cell, volume);
    Motion motion = {cell->q[DENSITY], .sound_squared = response.sound_squared,
                     .spring_squared = response.spring_squared};
    EACH(axis, DIMS) motion.speed[axis] = magnitude(cell->q[MOMENTUM + axis]) * volume;
    Vec rate = step_rate(domain, &motion, central);
    Mask finite = less(rate + 0 * cell->q[RELAXED_RATE], splat(INFINITY));
    return choose(finite & is_physical(physics, cell), rate, splat(INFINITY));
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

ONE_COPY void finish_row(const Stage *stage, const int64_t at[3], int count, Tally *tally) {
    const Domain *domain = stage->domain;
    end_step(stage, at, count);
    if (domain->calm.origin) apply_sponge(stage, at, count);
    record_row(domain, stage->out, at, count, stage->time + stage->step, tally);
    double rate = rate_row(domain, stage->out, at, count);
    tally->rate = rate > tally->rate ? rate : tally->rate;
}

#endif

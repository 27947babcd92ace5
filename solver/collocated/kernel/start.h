/* The state at time zero. */
#ifndef SOLVER_COLLOCATED_KERNEL_START_H
#define SOLVER_COLLOCATED_KERNEL_START_H

static void start_row(const Domain *domain, const StartRow *row, const Planes *state, const int64_t at[3], int count) {
    for (int i = 0; i < count; i += LANES) {
        Vec property[PROPERTIES];
        EACH(n, PROPERTIES) property[n] = load(row->property[n] + i);
        Cell cell = at_rest(&domain->physics, load(row->level + i), property, load(row->inertia + i));
        EACH(axis, DIMS) cell.q[MOMENTUM + axis] = cell.q[DENSITY] * load(row->velocity[axis] + i);
        store_cell(row_at(state, at) + i, state->pitch, &cell);
    }
}

/* w starts as the rate of change of what eta stands in for, with the scheme's own div u. */
static void start_rate_row(const Domain *domain, const Planes *state, const int64_t at[3], int count) {
    const Physics *physics = &domain->physics;
    for (int i = 0; i < count; i += LANES) {
        double *centre = row_at(state, at) + i;
        Cell cell = load_cell(centre, state->pitch);
        Vec divergence = ZERO, least = cell.q[DENSITY];
        for (int axis = 0; axis < DIMS; axis++) {
            Vec velocity[WIDE + 1];
            for (int s = 0; s <= WIDE; s++) {
                const double *other = centre + (s - GHOST) * state->stride[axis];
                velocity[s] = load(other + (MOMENTUM + axis) * state->pitch) * inverse_density(physics, load(other));
                least = smaller(least, load(other));
            }
            divergence += (face_value(velocity + 1) - face_value(velocity)) * domain->inverse_spacing[axis];
            if (DIMS == 1 && domain->radial) divergence += velocity[GHOST] * load(domain->metric.curvature + at[0] + i);
        }
        Vec rate = rate_in_equilibrium(physics, &cell, divergence);
        store(centre + RELAXED_RATE * state->pitch, adjust_start_rate(domain, at, i, &cell, least, rate));
    }
}

#endif

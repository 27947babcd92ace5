/* Result fields and energy, from the state. */
#ifndef SOLVER_COLLOCATED_KERNEL_OBSERVE_H
#define SOLVER_COLLOCATED_KERNEL_OBSERVE_H

/* ln(1 + 2 |grad h|) */
INLINE Vec schlieren(const Domain *domain, const Planes *state, const double *centre) {
    Vec steepness = ZERO;
    EACH(axis, DIMS) {
        Vec slope =
            (load(centre + state->stride[axis]) - load(centre - state->stride[axis])) * domain->inverse_spacing[axis];
        steepness += slope * slope;
    }
    return logarithm(1 + root(steepness));
}

INLINE void output_cells(const Domain *domain, const Planes *state, UndOutput output, const int64_t at[3], int count,
                         double *values) {
    const Physics physics = domain->physics;
    const double *cells = row_at(state, at);
    const ptrdiff_t pitch = state->pitch;
    const int axis = (int)output - UND_U;
    for (int i = 0; i < count; i += LANES) {
        Cell cell = load_cell(cells + i, pitch);
        Vec value = ZERO;
        if (output == UND_SCHLIEREN)
            value = schlieren(domain, state, cells + i);
        else if (output < UND_U || output > UND_W)
            value = observe(&physics, &cell, bed_at(domain, at, i), output);
        else if (axis < DIMS)
            value = load(cells + i + (MOMENTUM + axis) * pitch) * specific_volume(&physics, &cell);
        store(values + i, value);
    }
}

/* The usual fields get loops of their own, which load only the planes that they need. */
static void output_row(const Domain *domain, const Planes *state, UndOutput output, const int64_t at[3], int count,
                       double *values) {
    EACH(usual, UND_V + 1)
        if ((int)output == usual) {
            output_cells(domain, state, (UndOutput)usual, at, count, values);
            return;
        }
    output_cells(domain, state, output, at, count, values);
}

static void energy_row(const Domain *domain, const Planes *state, const int64_t at[3], int count, double *values) {
    const Physics physics = domain->physics;
    for (int i = 0; i < count; i += LANES) {
        Cell cell = load_cell(row_at(state, at) + i, state->pitch);
        Vec energy = 0.5 * momentum_squared(&cell) * specific_volume(&physics, &cell) +
                     internal_energy(&physics, &cell, bed_at(domain, at, i));
        store(values + i, energy + gradient_energy(domain, state, at, i));
    }
}

/* (E + p - p_rest) u, where the pressure at rest is that of the rest level. */
static void energy_flux_row(const Domain *domain, const Planes *state, int axis, const int64_t at[3], int count,
                            double *values) {
    const Physics physics = domain->physics;
    for (int i = 0; i < count; i += LANES) {
        const double *centre = row_at(state, at) + i;
        Cell cell = load_cell(centre, state->pitch);
        Vec bed = bed_at(domain, at, i), volume = specific_volume(&physics, &cell);
        Vec enthalpy = 0.5 * momentum_squared(&cell) * volume + internal_energy(&physics, &cell, bed) +
                       respond(&physics, &cell, volume).pressure -
                       rest_pressure(&physics, splat(physics.rest_level), bed);
        Vec flux = enthalpy * load(centre + (MOMENTUM + axis) * state->pitch) * volume;
        store(values + i, flux + gradient_energy_flux(domain, state, at, i, axis));
    }
}

#endif

/* What a shore adds to a cell's change besides fluxes: the bed's slope, improved dispersion,
 * breaking, thin water and friction. */
#ifndef SOLVER_COLLOCATED_SHORE_FORCES_H
#define SOLVER_COLLOCATED_SHORE_FORCES_H

/* A front starts to break where its surface rises this fast, in sqrt(g h), and goes on while it
 * rises faster than the second. The mixing length is in depths (Kennedy and others, 2000). */
#define BREAKING_ONSET 0.6
#define BREAKING_END 0.15
#define MIXING_LENGTH 1.2

/* zeta = eta + b, at an offset from the cell. */
INLINE Vec relaxed_surface(const CellRow *row, const double *depth, int i, int along, int across) {
    const double *derived = row->derived[GHOST - 1 + across];
    return plane_at(derived, SURFACE, i + along) +
           load(depth + along + across * row->stage->in->stride[1]) * plane_at(derived, STRETCH, i + along);
}

/* With C = (alpha - 1) g div(h^2 grad zeta), adds C/alpha to the rate of h w, and to that of h u
 *   -(C/2) grad b - (C/3) grad eta - (alpha - 1) (g/3) h grad(h |grad zeta|^2) */
INLINE void add_improved_dispersion(const CellRow *row, const Physics *physics, int i, const Vec bed_slope[DIMS],
                                    Mask off, Cell *change) {
    const Domain *domain = row->stage->domain;
    const double *depths = row_at(row->stage->in, row->at) + i, *inverse = domain->inverse_spacing;
    Vec depth = load(depths), slope[DIMS], bend[DIMS], depth_slope[DIMS], divergence = ZERO, steepness = ZERO;
    EACH(axis, DIMS) {
        Vec zeta[WIDE - 1], h[WIDE - 1];
        EACH(s, WIDE - 1) {
            int offset = s - (GHOST - 1);
            zeta[s] = relaxed_surface(row, depths, i, axis ? 0 : offset, axis ? offset : 0);
            h[s] = load(depths + offset * stride_along(row->stage->in, axis));
        }
        slope[axis] = first_derivative(zeta) * inverse[axis];
        bend[axis] = second_derivative(zeta) * (inverse[axis] * inverse[axis]);
        depth_slope[axis] = first_derivative(h) * inverse[axis];
        divergence += depth * (depth * bend[axis] + 2 * depth_slope[axis] * slope[axis]);
        steepness += slope[axis] * slope[axis];
    }
    if (DIMS == 1 && domain->radial)
        divergence += depth * depth * slope[0] * load(domain->metric.curvature + row->at[0] + i);
    Vec twist = DIMS == 1 ? ZERO
                          : (relaxed_surface(row, depths, i, 1, 1) - relaxed_surface(row, depths, i, -1, 1) -
                             relaxed_surface(row, depths, i, 1, -1) + relaxed_surface(row, depths, i, -1, -1)) *
                                (0.25 * inverse[0] * inverse[1]);
    /* Beyond the slope and curvature of any wave, these terms would only release a step's gradient energy. */
    Vec sharpness = steepness;
    EACH(axis, DIMS) sharpness += 0.25 * (depth * bend[axis]) * (depth * bend[axis]);
    Vec strength =
        choose(off, ZERO, clamp(2 - 4 * sharpness, 0, 1) * ((physics->water.alpha - 1) * physics->water.gravity));
    Vec lift = strength * divergence;
    change->q[RELAXED_RATE] += lift * (1 / physics->water.alpha);
    EACH(axis, DIMS) {
        Vec gradient =
            steepness * depth_slope[axis] + 2 * depth * (bend[axis] * slope[axis] + twist * slope[DIMS - 1 - axis]);
        change->q[MOMENTUM + axis] -=
            lift * (slope[axis] * (1.0 / 3) + bed_slope[axis] * (1.0 / 6)) + strength * depth * gradient * (1.0 / 3);
    }
}

/* An eddy viscosity nu = (MIXING_LENGTH)^2 h h_t, as a drag of 3 nu/h^2 on w. It only ever takes
 * energy out; switching dispersion off instead leaves a kink that sheds spurious waves. */
INLINE void add_breaking(const CellRow *row, const Physics *physics, int i, const Cell *in, Mask off, Cell *change) {
    const Stage *stage = row->stage;
    const ptrdiff_t plane = BREAKING * stage->in->pitch + i;
    const double *marks = row_at(stage->in, row->at) + plane;
    Vec rise = larger(change->q[DENSITY], ZERO), weight = physics->water.gravity * in->q[DENSITY], mark = ZERO;
    Mask breaks = less(BREAKING_END * BREAKING_END * weight, rise * rise) & ~off;
    if (RARELY(any(breaks))) {
        Vec near = load(marks);
        EACH(axis, DIMS)
            near += load(marks - stride_along(stage->in, axis)) + load(marks + stride_along(stage->in, axis));
        breaks &= positive(near) | less(BREAKING_ONSET * BREAKING_ONSET * weight, rise * rise);
        Vec share = smaller(rise / (BREAKING_END * root(weight)) - 1, splat(1));
        Vec drag = smaller(3 * MIXING_LENGTH * MIXING_LENGTH * share * rise / in->q[DENSITY], splat(stage->rate));
        change->q[RELAXED_RATE] =
            choose(breaks, change->q[RELAXED_RATE] - drag * in->q[RELAXED_RATE], change->q[RELAXED_RATE]);
        mark = choose(breaks, splat(1), ZERO);
    }
    store(row_at(stage->out, row->at) + plane, mark);
}

/* Adds the faces' pushes and the bed's forces to the change, and returns where dispersion is off. */
INLINE Mask add_forces(const CellRow *row, const Physics *physics, int i, const Cell *in, Cell *change) {
    const Stage *stage = row->stage;
    const Domain *domain = stage->domain;
    EACH(axis, DIMS)
        change->q[MOMENTUM + axis] += (plane_at(row->low[axis], FIRST_OWN_VALUE + PUSH_ABOVE, i) -
                                       plane_at(row->high[axis], FIRST_OWN_VALUE + PUSH_BELOW, i)) *
                                      domain->inverse_spacing[axis];
    if (physics->lambda == 0) return ~NO_LANES;
    Vec shallow = ZERO, bed_slope[DIMS];
    EACH(axis, DIMS) shallow += plane_at(row->low[axis], SHALLOW, i) + plane_at(row->high[axis], SHALLOW, i);
    Mask off = positive(shallow);
    if (physics->water.breaking) add_breaking(row, physics, i, in, off, change);
    Vec lift = plane_at(row->derived[GHOST - 1], FORCE, i) * physics->water.alpha;
    EACH(axis, DIMS) {
        bed_slope[axis] = load(row_at(&domain->bed_slope, row->at) + axis * domain->bed_slope.pitch + i);
        change->q[MOMENTUM + axis] -= 0.5 * lift * bed_slope[axis];
        change->q[RELAXED] -= 1.5 * in->q[MOMENTUM + axis] * bed_slope[axis];
    }
    if (physics->water.alpha != 1) add_improved_dispersion(row, physics, i, bed_slope, off, change);
    return off;
}
#define add_forces add_forces

/* The velocity of a film is a ratio of two rounding errors, so it is bounded, and zero when dry. */
INLINE void end_stage(const CellRow *row, const Physics *physics, int i, const Cell *base, Cell *cell, Mask off) {
    const Planes *out = row->stage->out;
    if (!row->stage->last) store(row_at(out, row->at) + START_DEPTH * out->pitch + i, base->q[DENSITY]);
    if (!any(off)) return;
    Vec depth = choose(off, larger(ZERO, cell->q[DENSITY]), cell->q[DENSITY]);
    Vec awash = clamp((depth - physics->water.dry_depth) * (1 / physics->water.wet_depth), 0, 1);
    cell->q[DENSITY] = depth;
    limit_momentum(cell, depth * awash * physics->water.top_speed, off);
    release_spring(cell, off);
}
#define end_stage end_stage

/* Manning's law, u_t = -g n^2 |u| u/h^(4/3), solved exactly over the step. */
static void end_step(const Stage *stage, const int64_t at[3], int count) {
    if (!stage->domain->manning.origin) return;
    const Physics physics = stage->domain->physics;
    const double *manning = row_at(&stage->domain->manning, at), pull = stage->step * physics.water.gravity;
    const ptrdiff_t pitch = stage->out->pitch;
    double *state = row_at(stage->out, at);
    for (int i = 0; i < count; i += LANES) {
        Cell cell = load_cell(state + i, pitch);
        Vec n = load(manning + i), depth = larger(cell.q[DENSITY], splat(physics.water.dry_depth));
        Vec kept = 1 / (1 + pull * n * n * root(momentum_squared(&cell)) * power(depth, -7.0 / 3));
        EACH(axis, DIMS) store(state + i + (MOMENTUM + axis) * pitch, cell.q[MOMENTUM + axis] * kept);
    }
}
#define end_step end_step

#endif

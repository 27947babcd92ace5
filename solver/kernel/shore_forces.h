/* What a shore adds to a cell's change besides fluxes: the bed's slope, improved dispersion,
 * breaking, thin water and friction. */
#ifndef SOLVER_KERNEL_SHORE_FORCES_H
#define SOLVER_KERNEL_SHORE_FORCES_H

#define BREAKING_RISE 0.6 /* a wave breaks where the surface rises this fast, in sqrt(g h) */
#define BREAKING_TIME 3.0 /* and dispersion stays off there this long, in sqrt(h/g) */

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
    EACH (axis, DIMS) {
        Vec zeta[WIDE - 1], h[WIDE - 1];
        EACH (s, WIDE - 1) {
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
    Vec twist = ZERO;
    if (DIMS == 2)
        twist = (relaxed_surface(row, depths, i, 1, 1) - relaxed_surface(row, depths, i, -1, 1) -
                 relaxed_surface(row, depths, i, 1, -1) + relaxed_surface(row, depths, i, -1, -1)) *
                (0.25 * inverse[0] * inverse[1]);
    Vec strength = choose(off, ZERO, splat((physics->water.alpha - 1) * physics->water.gravity));
    Vec lift = strength * divergence;
    change->q[RELAXED_RATE] += lift * (1 / physics->water.alpha);
    EACH (axis, DIMS) {
        Vec gradient =
            steepness * depth_slope[axis] + 2 * depth * (bend[axis] * slope[axis] + twist * slope[DIMS - 1 - axis]);
        change->q[MOMENTUM + axis] -=
            lift * (slope[axis] * (1.0 / 3) + bed_slope[axis] * (1.0 / 6)) + strength * depth * gradient * (1.0 / 3);
    }
}

/* Adds the bed's forces to the change, and returns where dispersion is off. */
INLINE Mask add_shore_forces(const CellRow *row, const Physics *physics, int i, const Cell *in, Cell *change) {
    const Stage *stage = row->stage;
    const Domain *domain = stage->domain;
    if (physics->lambda == 0)
        return ~NO_LANES;
    Vec shallow = ZERO, bed_slope[DIMS];
    EACH (axis, DIMS)
        shallow += plane_at(row->low[axis], SHALLOW, i) + plane_at(row->high[axis], SHALLOW, i);
    Mask off = positive(shallow);
    if (domain->breaking_until.origin) {
        double *until = row_at(&domain->breaking_until, row->at) + i, gravity = physics->water.gravity;
        Vec rise = larger(change->q[DENSITY], ZERO);
        Mask breaks = less(BREAKING_RISE * BREAKING_RISE * gravity * in->q[DENSITY], rise * rise);
        if (stage->first && RARELY(any(breaks))) {
            Vec calm_again = stage->time + BREAKING_TIME * root(in->q[DENSITY] * (1 / gravity));
            store(until, choose(breaks, calm_again, load(until)));
        }
        off |= less(splat(stage->time), load(until));
    }
    Vec lift = plane_at(row->derived[GHOST - 1], FORCE, i) * physics->water.alpha;
    EACH (axis, DIMS) {
        bed_slope[axis] = load(row_at(&domain->bed_slope, row->at) + axis * domain->bed_slope.pitch + i);
        change->q[MOMENTUM + axis] -= 0.5 * lift * bed_slope[axis];
        change->q[RELAXED] -= 1.5 * in->q[MOMENTUM + axis] * bed_slope[axis];
    }
    if (physics->water.alpha != 1)
        add_improved_dispersion(row, physics, i, bed_slope, off, change);
    return off;
}

/* The velocity of a film is a ratio of two rounding errors, so it is bounded, and zero when dry. */
INLINE void settle_shore(const Physics *physics, Cell *cell, Mask off) {
    if (!any(off))
        return;
    Vec depth = choose(off, larger(ZERO, cell->q[DENSITY]), cell->q[DENSITY]);
    Vec awash = clamp((depth - physics->water.dry_depth) * (1 / physics->water.wet_depth), 0, 1);
    Vec most = depth * awash * physics->water.top_speed;
    cell->q[DENSITY] = depth;
    EACH (axis, DIMS)
        cell->q[MOMENTUM + axis] =
            choose(off, smaller(most, larger(-most, cell->q[MOMENTUM + axis])), cell->q[MOMENTUM + axis]);
    release_spring(cell, off);
}

/* Manning's law, u_t = -g n^2 |u| u/h^(4/3), solved exactly over the step. */
static void apply_friction(const Stage *stage, const int64_t at[3], int count) {
    const Physics physics = stage->domain->physics;
    const double *manning = row_at(&stage->domain->manning, at), pull = stage->step * physics.water.gravity;
    const ptrdiff_t pitch = stage->out->pitch;
    double *state = row_at(stage->out, at);
    for (int i = 0; i < count; i += LANES) {
        Cell cell = load_cell(state + i, pitch);
        Vec n = load(manning + i), depth = larger(cell.q[DENSITY], splat(physics.water.dry_depth));
        Vec kept = 1 / (1 + pull * n * n * root(momentum_squared(&cell)) * power(depth, -7.0 / 3));
        EACH (axis, DIMS)
            store(state + i + (MOMENTUM + axis) * pitch, cell.q[MOMENTUM + axis] * kept);
    }
}

#endif

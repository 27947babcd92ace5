/* One stage of the high-order scheme over one tile, for a medium whose faces carry nothing of its own. Differences of
 * the cells' fluxes give the same change as central faces do, at less than half the cost. Faces are computed only in
 * rows where the flow is rough, and used only in the cells that have a safe flux. */
#ifndef SOLVER_COLLOCATED_KERNEL_NODAL_SWEEP_H
#define SOLVER_COLLOCATED_KERNEL_NODAL_SWEEP_H

/* A row of fluxes has CHANGES planes, then in the last stage the variables to damp. */
enum {
    FLUX_ROW = (CHANGES + VARIABLES) * ROW,
    CHANGE_ROW = CHANGES * ROW,
    INNER_ROWS = DIMS == 3 ? TILE_DEPTH : 1,
    /* Scratch, after that of sweep.h: fluxes along x, along y in 3-D, a ring along the last axis; and changes. */
    X_FLUXES = FACES_SCRATCH + MOST_LANES,
    Y_FLUXES = X_FLUXES + FLUX_ROW,
    RING_FLUXES = Y_FLUXES + (DIMS == 3 ? RING * FLUX_ROW : 0),
    CHANGE_ROWS = RING_FLUXES + (DIMS > 1 ? INNER_ROWS * RING * FLUX_ROW : 0),
    NODAL_SCRATCH = CHANGE_ROWS + BLOCK * INNER_ROWS * CHANGE_ROW
};

typedef struct {
    double least[PROBES], steepest[PROBES]; /* of each probe, and of its change from cell to cell */
} Extremes;

typedef struct {
    Sweep sweep;
    int count;
    Extremes layers[RING];
} NodalSweep;

/* Loads are scarcer than shuffles, and shifted ones straddle cache lines. */
INLINE void load_stencil(const Real *centre, Vec v[STENCIL]) {
#if VECTOR_BYTES == 64 && !defined(__clang__)
    const Vec before = load(centre - LANES), own = load(centre), after = load(centre + LANES);
    Bits lanes;
    EACH(lane, LANES) lanes[lane] = lane;
    EACH(s, GHOST) {
        v[s] = __builtin_shuffle(before, own, lanes + (Word)(LANES - GHOST + s));
        v[GHOST + 1 + s] = __builtin_shuffle(own, after, lanes + (Word)(1 + s));
    }
    v[GHOST] = own;
#elif VECTOR_BYTES == 32
    EACH(s, GHOST + 1) v[2 * s] = load(centre + 2 * s - GHOST);
    EACH(s, GHOST) v[2 * s + 1] = _mm256_shuffle_pd(v[2 * s], v[2 * s + 2], 5);
#else
    EACH(s, STENCIL) v[s] = load(centre + s - GHOST);
#endif
}

INLINE Vec add_along_x(Vec sum, const Real *centre, const Weights *weights, bool even) {
    Vec v[STENCIL];
    load_stencil(centre, v);
    return add_difference(sum, v, weights, even);
}

/* For the rows of the middle one of three blocks. `apart` and `out_apart` are the distances between rows. */
INLINE void difference_across(const Real *const blocks[3], ptrdiff_t apart, int count, const Weights *weights,
                              bool even, bool adds, Real *out, ptrdiff_t out_apart) {
    for (int i = 0; i < count; i += LANES) {
        Vec v[3 * BLOCK];
        EACH(s, 3 * BLOCK) v[s] = load(blocks[s / BLOCK] + s % BLOCK * apart + i);
        EACH(j, BLOCK) {
            Real *sum = out + j * out_apart + i;
            store(sum, add_difference(adds ? load(sum) : ZERO, v + j, weights, even));
        }
    }
}

INLINE const double *state_row(const Sweep *sweep, int j, int k) {
    const int64_t *first = sweep->tile->first;
    return row_at(sweep->stage->in, (int64_t[3]){first[0], first[1] + j, first[2] + k});
}

INLINE void store_fluxes(const Sweep *sweep, int j, int k, int axis, bool damped, double *out) {
    const double *state = state_row(sweep, j, k), *derived = derived_row(sweep, j, k);
    const ptrdiff_t pitch = sweep->stage->in->pitch;
    const int end = (int)sweep->tile->count[0] + (axis ? 0 : GHOST);
    for (int i = axis ? 0 : -MARGIN; i < end; i += LANES) {
        Cell cell = in_offset_form(load_cell(opaque(state + i), pitch));
        Vec velocity = plane_at(derived, VELOCITY + axis, i);
        Cell flux = scaled(&cell, velocity);
        flux.q[DENSITY] = cell.q[MOMENTUM + axis];
        flux.q[MOMENTUM + axis] += plane_at(derived, PRESSURE, i);
        store_cell(out + i, ROW, &flux);
        if (OFFSET_FORM) store(out + CONVERGENCE * ROW + i, velocity);
        if (damped) store_cell(out + CHANGES * ROW + i, ROW, &cell);
    }
}

INLINE void fluxes_along(const Sweep *sweep, int j, int k, int axis, double *out) {
    if (sweep->stage->last)
        store_fluxes(sweep, j, k, axis, true, out);
    else
        store_fluxes(sweep, j, k, axis, false, out);
}

ONE_COPY void x_fluxes(const Sweep *sweep, int j, int k, double *out) { fluxes_along(sweep, j, k, 0, out); }
ONE_COPY void y_fluxes(const Sweep *sweep, int j, int k, double *out) { fluxes_along(sweep, j, k, 1 % DIMS, out); }
ONE_COPY void z_fluxes(const Sweep *sweep, int j, int k, double *out) { fluxes_along(sweep, j, k, 2 % DIMS, out); }

/* The last axis comes first, and starts the sums. */
ONE_COPY void change_across(const Stage *stage, int axis, const double *const blocks[3], int count, double *out,
                            ptrdiff_t out_apart) {
    const Weights inflow = inflow_weights(stage->domain->inverse_spacing[axis]);
    for (int n = 0; n < CHANGES; n++) {
        const double *const planes[3] = {blocks[0] + n * ROW, blocks[1] + n * ROW, blocks[2] + n * ROW};
        if (DIMS < 3 || axis == DIMS - 1)
            difference_across(planes, FLUX_ROW, count, &inflow, false, false, out + n * ROW, out_apart);
        else
            difference_across(planes, FLUX_ROW, count, &inflow, false, true, out + n * ROW, out_apart);
    }
    const Weights damping = damping_weights(stage->rate);
    for (int n = 0; n < VARIABLES && stage->last; n++) {
        const int plane = (CHANGES + n) * ROW;
        const double *const planes[3] = {blocks[0] + plane, blocks[1] + plane, blocks[2] + plane};
        difference_across(planes, FLUX_ROW, count, &damping, true, true, out + n * ROW, out_apart);
    }
}

INLINE void fetch_cells(const double *cells, ptrdiff_t pitch) {
    cells = opaque(cells);
    EACH(n, VARIABLES) __builtin_prefetch(cells + n * pitch, 0, 2);
}

/* This is all arithmetic, so it fetches what the update and the next rows will need. */
ONE_COPY void change_along_x(const CellRow *row, const double *fluxes) {
    const Stage *stage = row->stage;
    const Weights inflow = inflow_weights(stage->domain->inverse_spacing[0]);
    const ptrdiff_t pitch = stage->in->pitch, out_pitch = stage->out->pitch;
    const double *in = row_at(stage->in, row->at) + (GHOST + BLOCK) * stage->in->stride[DIMS - 1];
    const double *base = row_at(stage->base, row->at), *out = row_at(stage->out, row->at);
    const int count = row->count;
    double *change = row->change;
    for (int i = 0; i < count; i += LANES) {
        if (DIMS > 1 && i % MOST_LANES == 0) {
            fetch_cells(in + i, pitch);
            fetch_cells(base + i, pitch);
            fetch_cells(out + i, out_pitch);
        }
        EACH(n, CHANGES)
            store(change + n * ROW + i,
                  add_along_x(DIMS > 1 ? plane_at(change, n, i) : ZERO, fluxes + n * ROW + i, &inflow, false));
    }
    if (!stage->last) return;
    const Weights damping = damping_weights(stage->rate);
    for (int i = 0; i < count; i += LANES)
        EACH(n, VARIABLES)
            store(change + n * ROW + i,
                  add_along_x(plane_at(change, n, i), fluxes + (CHANGES + n) * ROW + i, &damping, true));
}

/* ---- Finding rough rows. Both tests err towards rough, so neither decides a cell's value. ---- */

/* Takes in `count` cells, and those one `stride` before them. */
static void scan_row(const Stage *stage, const double *state, ptrdiff_t stride, int count, Extremes *extremes) {
    const Physics physics = stage->domain->physics;
    const ptrdiff_t pitch = stage->in->pitch;
    EACH(n, PROBES) {
        Vec least = splat(extremes->least[n]), steepest = splat(extremes->steepest[n]);
        for (int done = 0; done < count; done += LANES) {
            int i = done + LANES > count && done ? count - LANES : done;
            Cell cell = load_cell(state + i, pitch), before = load_cell(state + i - stride, pitch);
            Vec value = probe(&physics, &cell, n);
            least = smaller(value, least);
            steepest = larger(magnitude(value - probe(&physics, &before, n)), steepest);
        }
        extremes->steepest[n] = largest_lane(steepest);
        extremes->least[n] = -largest_lane(-least);
    }
}

INLINE void scan_layer(NodalSweep *nodal, int layer) {
    const Sweep *sweep = &nodal->sweep;
    const ptrdiff_t *stride = sweep->stage->in->stride;
    const int rows = DIMS == 3 ? (int)sweep->tile->count[1] : 1, k = DIMS == 3 ? layer : 0;
    const bool inside = DIMS == 1 || (layer >= 0 && layer < sweep->tile->count[DIMS - 1]);
    Extremes *extremes = &nodal->layers[(layer + RING) % RING];
    EACH(n, PROBES) extremes->least[n] = INFINITY, extremes->steepest[n] = 0;
    for (int j = 0; j < rows; j++) {
        const double *state = state_row(sweep, DIMS == 2 ? layer : j, k);
        if (inside) scan_row(sweep->stage, state - GHOST + 1, 1, nodal->count + WIDE - 1, extremes);
        if (DIMS > 1 && layer > -GHOST) scan_row(sweep->stage, state, stride[DIMS - 1], nodal->count, extremes);
    }
    for (int j = 1 - GHOST; DIMS == 3 && inside && j < rows + GHOST; j++)
        scan_row(sweep->stage, state_row(sweep, j, k), stride[1], nodal->count, extremes);
}

INLINE bool may_be_rough(const NodalSweep *nodal, int layer) {
    const Domain *domain = nodal->sweep.stage->domain;
    double coarsest = domain->inverse_spacing[0];
    EACH(axis, DIMS) coarsest = domain->inverse_spacing[axis] < coarsest ? domain->inverse_spacing[axis] : coarsest;
    EACH(n, PROBES) {
        double least = INFINITY, steepest = 0;
        for (int near = DIMS == 1 ? 0 : layer - GHOST; near <= (DIMS == 1 ? 0 : layer + GHOST); near++) {
            const Extremes *extremes = &nodal->layers[(near + RING) % RING];
            least = extremes->least[n] < least ? extremes->least[n] : least;
            steepest = extremes->steepest[n] > steepest ? extremes->steepest[n] : steepest;
        }
        if (!(ROUGHNESS_PER_CHANGE * steepest <
              roughness_limit(&domain->physics, splat(least - steepest), coarsest)[0]))
            return true;
    }
    return false;
}

/* Of the low faces of `count` cells. */
static bool has_rough_face(const Stage *stage, const double *state, int axis, int count) {
    const Physics physics = stage->domain->physics;
    const ptrdiff_t pitch = stage->in->pitch, stride = stage->in->stride[axis];
    const double inverse_spacing = stage->domain->inverse_spacing[axis];
    for (int i = 0; i < count; i += LANES)
        EACH(n, PROBES) {
            Vec value[WIDE];
            EACH(s, WIDE) {
                Cell cell = load_cell(state + i + (s - GHOST) * stride, pitch);
                value[s] = probe(&physics, &cell, n);
            }
            Mask rough = less(0.999 * roughness_limit(&physics, least_of(value), inverse_spacing), roughness(value));
            if (RARELY(any(rough)) && any(rough & first_lanes(count - i))) return true;
        }
    return false;
}

INLINE bool is_rough(const NodalSweep *nodal, int j, int k) {
    const Stage *stage = nodal->sweep.stage;
    const double *state = state_row(&nodal->sweep, j, k);
    bool rough = has_rough_face(stage, state, 0, nodal->count + 1);
    for (int face = 2; face < 2 * DIMS && !rough; face++)
        rough = has_rough_face(stage, state + face % 2 * stage->in->stride[face / 2], face / 2, nodal->count);
    return rough;
}

/* Replaces the change of the cells that have a safe flux, or of all in radial geometry. */
ONE_COPY void change_by_faces(const CellRow *row) {
    const Domain *domain = row->stage->domain;
    const Metric *metric = DIMS == 1 && domain->radial ? &domain->metric : NULL;
    const double *ins = row_at(row->stage->in, row->at);
    for (int i = 0; i < row->count; i += LANES) {
        Mask replaced = metric ? ~NO_LANES : has_safe_face(row, i);
        if (!any(replaced)) continue;
        Cell in = load_cell(ins + i, row->stage->in->pitch);
        Inflow inflow = inflow_by_faces(row, &domain->physics, domain->inverse_spacing, metric, &in, i, OFFSET_FORM);
        EACH(n, CHANGES) {
            Vec value = n == CONVERGENCE ? inflow.convergence : inflow.change.q[n % VARIABLES];
            store(row->change + n * ROW + i, choose(replaced, value, plane_at(row->change, n, i)));
        }
    }
}

/* ---- The sweep ---- */

INLINE double *ring_fluxes(const Sweep *sweep, int row, int layer) {
    return sweep->scratch + RING_FLUXES + (ptrdiff_t)(row * RING + (layer + RING) % RING) * FLUX_ROW;
}

INLINE double *change_row(const Sweep *sweep, int row, int layer) {
    return sweep->scratch + CHANGE_ROWS + (ptrdiff_t)(layer % BLOCK * INNER_ROWS + row) * CHANGE_ROW;
}

static void take_in_layer(NodalSweep *nodal, int layer) {
    const Sweep *sweep = &nodal->sweep;
    derive_layer(sweep, layer);
    scan_layer(nodal, layer);
    if (DIMS == 2) y_fluxes(sweep, layer, 0, ring_fluxes(sweep, 0, layer));
    for (int j = 0; DIMS == 3 && j < sweep->tile->count[1]; j++)
        z_fluxes(sweep, j, layer, ring_fluxes(sweep, j, layer));
}

static void complete_nodal_row(const NodalSweep *nodal, int j, int k, bool suspect, double *change, Tally *tally) {
    const Sweep *sweep = &nodal->sweep;
    const bool radial = DIMS == 1 && sweep->stage->domain->radial;
    CellRow row = cell_row(sweep, j, k);
    row.change = change;
    if (!radial) {
        x_fluxes(sweep, j, k, sweep->scratch + X_FLUXES);
        change_along_x(&row, sweep->scratch + X_FLUXES);
    }
    bool fell_back = false;
    if (radial || (suspect && is_rough(nodal, j, k))) {
        fell_back = compute_faces(sweep, 0, j, k);
        for (int face = 2; face < 2 * DIMS; face++)
            fell_back |= compute_faces(sweep, face / 2, j + (face == 3), k + (face == 5));
        change_by_faces(&row);
    }
    complete_row(&row, fell_back, tally);
}

/* In 3-D. Fluxes along y run a block ahead of the rows that they change. */
static void complete_layer(const NodalSweep *nodal, int k, bool suspect, Tally *tally) {
    const Sweep *sweep = &nodal->sweep;
    const int rows = (int)sweep->tile->count[1];
    double *ring = sweep->scratch + Y_FLUXES;
    for (int first = -2 * BLOCK; first < rows; first += BLOCK) {
        for (int j = first + BLOCK; j < first + 2 * BLOCK && j < rows + GHOST; j++)
            y_fluxes(sweep, j, k, ring + (ptrdiff_t)(j + RING) % RING * FLUX_ROW);
        if (first < 0) continue;
        const double *blocks[3];
        EACH(n, 3) blocks[n] = ring + (ptrdiff_t)(first + (n - 1) * BLOCK + RING) % RING * FLUX_ROW;
        change_across(sweep->stage, 1, blocks, nodal->count, change_row(sweep, first, k), CHANGE_ROW);
        for (int j = first; j < first + BLOCK && j < rows; j++)
            complete_nodal_row(nodal, j, k, suspect, change_row(sweep, j, k), tally);
    }
}

static void sweep_nodal(const Stage *stage, const UndBox *tile, double *scratch, Tally *tally) {
    NodalSweep nodal = {{stage, tile, scratch}, .count = (int)tile->count[0]};
    const Sweep *sweep = &nodal.sweep;
    if (DIMS == 1) {
        take_in_layer(&nodal, 0);
        complete_nodal_row(&nodal, 0, 0, may_be_rough(&nodal, 0), change_row(sweep, 0, 0), tally);
        return;
    }
    const int layers = (int)tile->count[DIMS - 1], rows = DIMS == 3 ? (int)tile->count[1] : 1;
    for (int first = -2 * BLOCK; first < layers; first += BLOCK) {
        for (int layer = first + BLOCK; layer < first + 2 * BLOCK && layer < layers + GHOST; layer++)
            take_in_layer(&nodal, layer);
        for (int j = 0; j < rows && first >= 0; j++) {
            const double *blocks[3];
            EACH(n, 3) blocks[n] = ring_fluxes(sweep, j, first + (n - 1) * BLOCK);
            change_across(stage, DIMS - 1, blocks, nodal.count, change_row(sweep, j, 0), INNER_ROWS * CHANGE_ROW);
        }
        for (int layer = first; layer >= 0 && layer < first + BLOCK && layer < layers; layer++)
            if (DIMS == 3)
                complete_layer(&nodal, layer, may_be_rough(&nodal, layer), tally);
            else
                complete_nodal_row(&nodal, layer, 0, may_be_rough(&nodal, layer), change_row(sweep, 0, layer), tally);
    }
}

static void sweep_tile(const Stage *stage, const UndBox *tile, double *scratch, Tally *tally) {
    if (NODAL && stage->domain->method == UND_HIGH_ORDER)
        sweep_nodal(stage, tile, scratch, tally);
    else
        sweep_faces(stage, tile, scratch, tally);
}

#endif

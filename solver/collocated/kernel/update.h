/* Turns a row's fluxes into its state after a stage. kernel.h lists the kinds of stage. */
#ifndef SOLVER_COLLOCATED_KERNEL_UPDATE_H
#define SOLVER_COLLOCATED_KERNEL_UPDATE_H

typedef struct {
    Cell change;     /* -div F */
    Vec convergence; /* -div u, in offset form */
} Inflow;

INLINE Inflow inflow_by_faces(const CellRow *row, const Physics *physics, const double inverse[DIMS],
                              const Metric *metric, const Cell *in, int i, bool offset_form) {
    Cell change;
    Vec divergence = ZERO;
    EACH(axis, DIMS) {
        Vec per_length = splat(inverse[axis]),
            per_volume = metric ? load(metric->inverse_volume + row->at[0] + i) : per_length;
        EACH(n, VARIABLES) {
            Vec inflow = (plane_at(row->low[axis], n, i) - plane_at(row->high[axis], n, i)) *
                         (n == MOMENTUM ? per_length : per_volume);
            change.q[n] = axis ? change.q[n] + inflow : inflow;
        }
        if (offset_form)
            divergence += (plane_at(row->high[axis], SPEED, i) - plane_at(row->low[axis], SPEED, i)) * per_volume;
    }
    if (metric)
        change.q[MOMENTUM] -=
            momentum_squared(in) * specific_volume(physics, in) * load(metric->curvature + row->at[0] + i);
    return (Inflow){change, -divergence};
}

INLINE Mask has_safe_face(const CellRow *row, int i) {
    Vec shares = ZERO;
    EACH(axis, DIMS) shares += plane_at(row->low[axis], FALLBACK, i) + plane_at(row->high[axis], FALLBACK, i);
    return positive(shares);
}

INLINE Inflow inflow_by_nodes(const CellRow *row, int i) {
    return (Inflow){load_cell(row->change + i, ROW), OFFSET_FORM ? plane_at(row->change, CONVERGENCE, i) : ZERO};
}

/* L, the rate of change by transport. */
INLINE Cell transport(Inflow inflow, const Cell *in, bool offset_form) {
    Vec density = in->q[DENSITY];
    if (offset_form)
        inflow.change.q[RELAXED] += density * (2 * inflow.change.q[DENSITY] - density * inflow.convergence);
    return inflow.change;
}

INLINE Cell advanced(const Cell *from, const Cell *change, double time) {
    Cell cell;
    EACH(n, VARIABLES) cell.q[n] = from->q[n] + time * change->q[n];
    return cell;
}

INLINE void add_source(const Physics *physics, Cell *cell, const Cell *in, Vec force, double time) {
    cell->q[RELAXED] += time * (in->q[RELAXED_RATE] + creep(physics, force));
    cell->q[RELAXED_RATE] += time * force;
}

/* With delta = sigma - 1, and sigma dt L(base) = in - base - sigma dt S(in). */
INLINE Cell imex_second(const Physics *physics, Cell *base, const Cell *in, const Cell *change, double step) {
    repeat_safeguard(base, in);
    Cell cell = advanced(base, change, (2 - IMEX_SIGMA) * step);
    EACH(n, VARIABLES) cell.q[n] += (1 - 1 / IMEX_SIGMA) * (in->q[n] - base->q[n]);
    add_source(physics, &cell, in, respond(physics, in, specific_volume(physics, in)).force,
               2 * (1 - IMEX_SIGMA) * step);
    return cell;
}

INLINE int count_fallbacks(const CellRow *row, int i, Mask guarded, bool faces_fell_back, Vec density) {
    if (faces_fell_back) guarded |= has_safe_face(row, i);
    guarded &= is_filled(&row->stage->domain->physics, density);
    return __builtin_popcount(lane_bits(guarded & first_lanes(row->count - i)));
}

/* Returns the number of cells in which a safeguard acted, on the last stage. */
INLINE int update_cells(const CellRow *given, StageKind kind, bool faces_fell_back) {
    const CellRow row = *given;
    const Stage *stage = row.stage;
    const Physics physics = stage->domain->physics;
    const Metric *metric = DIMS == 1 && stage->domain->radial ? &stage->domain->metric : NULL;
    const double *ins = row_at(stage->in, row.at), step = stage->step, share = stage->weight * step;
    double *bases = row_at(stage->base, row.at), *outs = row_at(stage->out, row.at), inverse[DIMS];
    /* A fused step ends in the whole grid's planes, from a tile's own. */
    const ptrdiff_t pitch = stage->in->pitch, out_pitch = kind == RK_LAST ? stage->out->pitch : pitch;
    const bool last = kind == SPLIT || kind == IMEX_SECOND || kind == RK_LAST;
    const bool offset_form = OFFSET_FORM && (kind >= RK_MIDDLE || !NODAL);
    const bool nodal = NODAL && kind >= RK_MIDDLE;
    int fallbacks = 0;
    EACH(axis, DIMS) inverse[axis] = stage->domain->inverse_spacing[axis];
    for (int i = 0; i < row.count; i += LANES) {
        Cell in = load_cell(opaque(ins + i), pitch), out;
        Inflow inflow =
            nodal ? inflow_by_nodes(&row, i) : inflow_by_faces(&row, &physics, inverse, metric, &in, i, offset_form);
        Cell change = transport(inflow, &in, offset_form);
        Mask marked = NODAL && kind < RK_MIDDLE ? NO_LANES : add_forces(&row, &physics, i, &in, &change);
        Cell base = load_cell(opaque(bases + i), pitch);
        double *to = (double *)opaque(outs + i);
        if (kind == SPLIT) {
            out = advanced(&base, &change, step);
            oscillate(&physics, &out, step);
        } else if (kind == IMEX_FIRST || kind == IMEX_SECOND) {
            out =
                kind == IMEX_FIRST ? advanced(&base, &change, share) : imex_second(&physics, &base, &in, &change, step);
            relax(&physics, &out, IMEX_SIGMA * step);
        } else {
            add_source(&physics, &change, &in, plane_at(row.derived[GHOST - 1], FORCE, i), 1);
            out = advanced(&base, &change, share);
        }
        end_stage(&row, &physics, i, &base, &out, marked);
        Mask guarded = safeguard(&physics, &out);
        if (kind == RK_THIRD)
            EACH(n, VARIABLES) {
                Vec start = base.q[n], first = load(to + n * pitch);
                Vec gains = (first - start) + 2 * (in.q[n] - start) + (out.q[n] - start);
                store((double *)opaque(bases + i) + n * pitch, start + gains * (1.0 / 3));
            }
        store_cell(to, out_pitch, &out);
        if (last && RARELY(faces_fell_back || any(guarded)))
            fallbacks += count_fallbacks(&row, i, guarded, faces_fell_back, out.q[DENSITY]);
    }
    return fallbacks;
}

ONE_COPY int update_row(const CellRow *row, bool faces_fell_back) {
    switch (row->stage->kind) {
    case SPLIT: return update_cells(row, SPLIT, faces_fell_back);
    case IMEX_FIRST: return update_cells(row, IMEX_FIRST, faces_fell_back);
    case IMEX_SECOND: return update_cells(row, IMEX_SECOND, faces_fell_back);
    case RK_MIDDLE: return update_cells(row, RK_MIDDLE, faces_fell_back);
    case RK_THIRD: return update_cells(row, RK_THIRD, faces_fell_back);
    default: return update_cells(row, RK_LAST, faces_fell_back);
    }
}

#endif

/* One stage over one tile, face by face. The sweep marches along the last axis, and keeps in scratch memory a ring
 * of derived rows and the faces that the next row or layer shares, so that each is computed once. */
#ifndef SOLVER_COLLOCATED_KERNEL_SWEEP_H
#define SOLVER_COLLOCATED_KERNEL_SWEEP_H

enum {
    LAYER_ROWS = DIMS == 3 ? TILE_DEPTH + WIDE : 1,
    RING = NODAL ? 3 * BLOCK : WIDE,
    DERIVED_ROWS = DIMS == 1 ? 1 : RING * LAYER_ROWS,
    FACE_ROWS = DIMS == 1   ? 1
                : DIMS == 2 ? 3
                            : 3 + 2 * TILE_DEPTH,
    FACES_SCRATCH = (DERIVED_ROWS * DERIVED_PLANES + FACE_ROWS * FACE_PLANES) * ROW
};

/* Covers the ghosts along x too. */
ONE_COPY void derive_row(const Stage *stage, const int64_t at[3], int count, double *derived) {
    const Domain *domain = stage->domain;
    const Physics physics = domain->physics;
    const DerivedRow row = {domain->bed.origin ? row_at(&domain->bed, at) : NULL, derived};
    const double *state = row_at(stage->in, at);
    const double *area = DIMS == 1 && domain->radial ? domain->metric.cell_area + at[0] : NULL;
    const ptrdiff_t pitch = stage->in->pitch;
    for (int i = -MARGIN; i < count + GHOST; i += LANES) {
        Cell cell = load_cell(state + i, pitch);
        Vec volume = specific_volume(&physics, &cell);
        Response response = respond(&physics, &cell, volume);
        EACH(axis, DIMS) {
            Vec velocity = cell.q[MOMENTUM + axis] * volume;
            store(derived + (VELOCITY + axis) * ROW + i, velocity);
            if (DIMS == 1) store(derived + FLOW * ROW + i, area ? velocity * load(area + i) : velocity);
        }
        derive_own(&row, &physics, i, &cell, volume, &response);
        store(derived + PRESSURE * ROW + i, response.pressure);
        store(derived + FORCE * ROW + i, response.force);
    }
}

/* Returns whether a safe flux replaced any. */
INLINE bool faces_along(const FaceRow *row, int axis) {
    const Domain *domain = row->stage->domain;
    if (domain->method == UND_HIGH_ORDER) {
        bool fell_back = row->stage->last ? central_faces(row, axis, true) : central_faces(row, axis, false);
        if (fell_back) fall_back(row, axis);
        return fell_back;
    }
    return low_order_faces(row, axis);
}

ONE_COPY bool faces_along_x(const FaceRow *row) { return faces_along(row, 0); }
ONE_COPY bool faces_along_y(const FaceRow *row) { return DIMS > 1 && faces_along(row, 1 % DIMS); }
ONE_COPY bool faces_along_z(const FaceRow *row) { return DIMS > 2 && faces_along(row, 2 % DIMS); }

/* Rows are named by j and k, counted from the tile's corner. */
typedef struct {
    const Stage *stage;
    const UndBox *tile;
    double *scratch;
} Sweep;

INLINE double *derived_row(const Sweep *sweep, int j, int k) {
    int slot = DIMS == 1 ? 0 : DIMS == 2 ? (j + RING) % RING : (k + RING) % RING * LAYER_ROWS + j + GHOST;
    return sweep->scratch + (ptrdiff_t)slot * DERIVED_PLANES * ROW + MOST_LANES;
}

INLINE double *face_row(const Sweep *sweep, int axis, int j, int k) {
    int slot = axis == 0 ? 0 : axis == 1 ? 1 + j % 2 : 3 + 2 * j + k % 2;
    return sweep->scratch + (ptrdiff_t)(DERIVED_ROWS * DERIVED_PLANES + slot * FACE_PLANES) * ROW;
}

INLINE void derive(const Sweep *sweep, int j, int k) {
    const UndBox *tile = sweep->tile;
    const int64_t at[3] = {tile->first[0], tile->first[1] + j, tile->first[2] + k};
    derive_row(sweep->stage, at, (int)tile->count[0], derived_row(sweep, j, k));
}

INLINE void derive_layer(const Sweep *sweep, int layer) {
#if DIMS < 3
    derive(sweep, layer, 0);
#else
    int margin = layer >= 0 && layer < sweep->tile->count[2] ? GHOST : 0;
    for (int j = -margin; j < sweep->tile->count[1] + margin; j++) derive(sweep, j, layer);
#endif
}

/* Faces along x fetch the next row's base, and the row that will enter its stencil. Those along the
 * last axis, which lie a row or layer on, fetch the next row's output. */
INLINE void look_ahead(const Sweep *sweep, int axis, FaceRow *row) {
    const Stage *stage = sweep->stage;
    ptrdiff_t layer = stage->in->stride[DIMS - 1],
              next = row->state - (const double *)stage->in->origin + stage->in->stride[1];
    row->ahead[0] = axis ? stage->out->origin + next - layer : stage->in->origin + next + (NODAL ? 2 : GHOST) * layer;
    row->ahead[1] = stage->base->origin + next;
}

INLINE bool compute_faces(const Sweep *sweep, int axis, int j, int k) {
    const UndBox *tile = sweep->tile;
    const Metric *metric = &sweep->stage->domain->metric;
    FaceRow row = {.stage = sweep->stage,
                   .state =
                       row_at(sweep->stage->in, (int64_t[3]){tile->first[0], tile->first[1] + j, tile->first[2] + k}),
                   .area = metric->face_area ? metric->face_area + tile->first[0] : NULL,
                   .pitch = sweep->stage->in->pitch,
                   .stride = sweep->stage->in->stride[axis],
                   .out = face_row(sweep, axis, j, k),
                   .count = (int)tile->count[0] + (axis == 0),
                   .on_axis = DIMS == 1 && tile->first[0] == 0 && metric->axis_weight[0] != 0};
    EACH(s, WIDE) {
        int offset = s - GHOST;
        row.derived[s] = derived_row(sweep, j + (axis == 1) * offset, k + (axis == 2) * offset) + (axis == 0) * offset;
    }
    look_ahead(sweep, axis, &row);
    return axis == 0 ? faces_along_x(&row) : axis == 1 ? faces_along_y(&row) : faces_along_z(&row);
}

INLINE CellRow cell_row(const Sweep *sweep, int j, int k) {
    const UndBox *tile = sweep->tile;
    CellRow row = {.stage = sweep->stage,
                   .at = {tile->first[0], tile->first[1] + j, tile->first[2] + k},
                   .count = (int)tile->count[0]};
    EACH(axis, DIMS) {
        row.low[axis] = face_row(sweep, axis, j, k);
        row.high[axis] = face_row(sweep, axis, j + (axis == 1), k + (axis == 2)) + (axis == 0);
    }
    EACH(s, WIDE - 1) row.derived[s] = derived_row(sweep, j + s - (GHOST - 1), k);
    return row;
}

INLINE void complete_row(const CellRow *row, bool fell_back, Tally *tally) {
    if (DIMS == 2) fetch_own(row->stage, (int64_t[3]){row->at[0], row->at[1] + 1}, row->count);
    tally->fallback_cells += update_row(row, fell_back);
    if (row->stage->finishes) finish_row(row->stage, row->at, row->count, tally);
}

/* The low-order faces of a nodal medium need no derived rows. */
static void sweep_faces(const Stage *stage, const UndBox *tile, double *scratch, Tally *tally) {
    const Sweep sweep = {stage, tile, scratch};
    bool fell_back = false;
    for (int layer = DIMS == 1 ? 0 : -GHOST; !NODAL && layer < (DIMS == 1 ? 1 : GHOST - 1); layer++)
        derive_layer(&sweep, layer);
    for (int k = DIMS == 3 ? -1 : 0; k < tile->count[2]; k++) {
        if (!NODAL && DIMS == 3) derive_layer(&sweep, k + GHOST);
        for (int j = DIMS > 1 ? -1 : 0; j < tile->count[1]; j++) {
            if (!NODAL && DIMS == 2) derive_layer(&sweep, j + GHOST);
            if (DIMS > 1 && k >= 0) fell_back |= compute_faces(&sweep, 1, j + 1, k);
            if (DIMS > 2 && j >= 0) fell_back |= compute_faces(&sweep, 2, j, k + 1);
            if (j >= 0 && k >= 0) {
                fell_back |= compute_faces(&sweep, 0, j, k);
                CellRow row = cell_row(&sweep, j, k);
                complete_row(&row, fell_back, tally);
            }
        }
    }
}

#endif

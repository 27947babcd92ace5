/* The scratch rows through which a sweep passes its work: values derived from cells, then fluxes
 * through faces. Both hold their planes ROW doubles apart. */
#ifndef SOLVER_COLLOCATED_KERNEL_ROWS_H
#define SOLVER_COLLOCATED_KERNEL_ROWS_H

/* Water in 2-D is cheap enough to gain from keeping the rows in use in the first-level cache. */
enum { TILE_WIDTH = DIMS == 3 ? 256 : DIMS == 2 && WATER ? 104 : LONGEST_RUN };
enum { ROW = TILE_WIDTH + 3 * MOST_LANES, WIDE = 2 * GHOST };

/* FLOW is the velocity times the area, which differs from it only in radial geometry. By a shore
 * PRESSURE leaves out g h^2/2. */
enum {
    VELOCITY,
    FLOW = DIMS == 1 ? VELOCITY + 1 : VELOCITY,
    PRESSURE = FLOW + DIMS,
    FORCE,
    SURFACE,
    STRETCH,
    VERTICAL,
    DERIVED_PLANES = SHORE ? VERTICAL + 1 : FORCE + 1
};

/* A face has a flux for each variable, and then:
 *   FALLBACK    from 0 to 1, how far a safe flux has replaced the scheme's
 *   SPEED       the flux of 1, for water in offset form (see faces.h)
 *   PUSH_BELOW  over a bed, the pressure on the cell below; the momentum flux then has none
 *   PUSH_ABOVE  and that on the cell above
 *   SHALLOW     1 by a shoreline or cliff, where dispersion is off */
enum {
    FALLBACK = VARIABLES,
    SPEED,
    PUSH_BELOW,
    PUSH_ABOVE,
    SHALLOW,
    FACE_PLANES = SHORE ? SHALLOW + 1 : SPEED + WATER
};

/* The low faces, along one axis, of a row of cells. */
typedef struct {
    const Stage *stage;
    const double *state;         /* of the cells above the faces */
    const double *derived[WIDE]; /* of the cells along the stencil; [GHOST] is the one above */
    const double *area;          /* NULL unless radial */
    const double *ahead[2];      /* rows to fetch into the cache meanwhile */
    double *out;
    ptrdiff_t pitch, stride; /* of the state: between planes, and along the axis */
    int count;
    bool on_axis;
} FaceRow;

/* A row of cells with all its faces. */
typedef struct {
    const Stage *stage;
    int64_t at[3];
    const double *low[DIMS], *high[DIMS];
    const double *derived[WIDE - 1]; /* rows along y; [GHOST - 1] is this one */
    int count;
} CellRow;

INLINE Vec plane_at(const double *row, int plane, int i) { return load(row + plane * ROW + i); }

INLINE ptrdiff_t stride_along(const Planes *planes, int axis) { return axis ? planes->stride[axis] : 1; }

INLINE Vec derived_at(const FaceRow *row, int axis, int place, int plane, int i) {
    return plane_at(axis ? row->derived[place] : row->derived[GHOST] + place - GHOST, plane, i);
}

INLINE void load_line(const FaceRow *row, int axis, int i, Cell line[WIDE]) {
    const double *state = row->state + i - GHOST * (axis ? row->stride : 1);
    EACH(s, WIDE) {
        line[s] = load_cell(axis ? state = opaque(state) : state, row->pitch);
        state += axis ? row->stride : 1;
    }
}

/* Covers the ghosts along x too. */
ONE_COPY void derive_row(const Stage *stage, const int64_t at[3], int count, double *derived) {
    const Domain *domain = stage->domain;
    const Physics physics = domain->physics;
    const double *state = row_at(stage->in, at), *bed = SHORE ? row_at(&domain->bed, at) : NULL;
    const double *area = DIMS == 1 && domain->radial ? domain->metric.cell_area + at[0] : NULL;
    const ptrdiff_t pitch = stage->in->pitch;
    for (int i = LANES > GHOST ? -LANES : -GHOST; i < count + GHOST; i += LANES) {
        Cell cell = load_cell(state + i, pitch);
        Vec volume = specific_volume(&physics, &cell);
        Response response = respond(&physics, &cell, volume);
        EACH(axis, DIMS) {
            Vec velocity = cell.q[MOMENTUM + axis] * volume;
            store(derived + (VELOCITY + axis) * ROW + i, velocity);
            if (DIMS == 1) store(derived + FLOW * ROW + i, area ? velocity * load(area + i) : velocity);
        }
#if SHORE
        Vec depth = cell.q[DENSITY], stretch = stretch_of(&cell, volume);
        response.pressure = dispersive_pressure(&physics, depth, stiffness_at(&physics, depth), stretch);
        store(derived + SURFACE * ROW + i, depth + load(bed + i));
        store(derived + STRETCH * ROW + i, stretch);
        store(derived + VERTICAL * ROW + i, cell.q[RELAXED_RATE] * volume);
#else
        (void)bed;
#endif
        store(derived + PRESSURE * ROW + i, response.pressure);
        store(derived + FORCE * ROW + i, response.force);
    }
}

#endif

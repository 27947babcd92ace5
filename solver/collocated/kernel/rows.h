/* The scratch rows through which a sweep passes its work: values derived from cells, then fluxes
 * through faces. Both hold their planes ROW doubles apart. */
#ifndef SOLVER_COLLOCATED_KERNEL_ROWS_H
#define SOLVER_COLLOCATED_KERNEL_ROWS_H

#include "solver/collocated/kernel/roughness.h"

enum { TILE_WIDTH = DIMS == 3 ? 256 : DIMS == 2 ? ROW_CELLS : LONGEST_RUN };
enum { ROW = TILE_WIDTH + 3 * MOST_LANES, MARGIN = LANES > GHOST ? LANES : GHOST };

/* Whether the high-order scheme may difference the cells' fluxes in place of the faces' (see nodal_sweep.h). A row of
 * changes then has a plane for each variable, and in offset form one for -div u. */
enum { NODAL = !OWN_FACE_VALUES, CONVERGENCE = VARIABLES, CHANGES = VARIABLES + OFFSET_FORM };

/* FLOW is the velocity times the area, which differs from it only in radial geometry. */
enum {
    VELOCITY,
    FLOW = DIMS == 1 ? VELOCITY + 1 : VELOCITY,
    PRESSURE = FLOW + DIMS,
    FORCE,
    FIRST_OWN_DERIVED,
    DERIVED_PLANES = FIRST_OWN_DERIVED + OWN_DERIVED
};

/* A face has a flux for each variable, and then:
 *   FALLBACK  from 0 to 1, how far a safe flux has replaced the scheme's
 *   SPEED     the flux of 1, in offset form (see faces.h)
 * and the medium's own values and marks. */
enum {
    FALLBACK = VARIABLES,
    SPEED,
    FIRST_OWN_VALUE = SPEED + OFFSET_FORM,
    FIRST_MARK = FIRST_OWN_VALUE + OWN_FACE_VALUES,
    FACE_PLANES = FIRST_MARK + OWN_FACE_MARKS
};

/* A row of cells whose values are being derived. */
typedef struct {
    const double *bed; /* NULL if it is flat */
    double *out;
} DerivedRow;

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
    double *change;                  /* by transport, if the sweep is nodal */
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

#endif

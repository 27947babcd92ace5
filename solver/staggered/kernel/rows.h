/* How the kernel reaches its values: rows of the state, and rings of rows that hold what one pass leaves for the next.
 */
#ifndef SOLVER_STAGGERED_KERNEL_ROWS_H
#define SOLVER_STAGGERED_KERNEL_ROWS_H

#include "solver/simd/vec.h"
#include "solver/staggered/kernel.h"

#define TWO_D (DIMS == 2)

enum {
    SKIRT = LANES > REACH ? LANES : REACH, /* cells to each side of a patch that the early passes also compute */
    RING_PITCH = TILE_WIDTH + 3 * TILE_UNIT
};

/* Rows j - 2 to j + 2 of some planes. */
typedef struct {
    Real *row[5];
    ptrdiff_t pitch;
} Rows;

INLINE Real *place(Rows rows, int plane, int i, int di, int dj) {
    return rows.row[2 + dj] + plane * rows.pitch + i + di;
}
INLINE Vec get(Rows rows, int plane, int i) { return load(place(rows, plane, i, 0, 0)); }
INLINE void put(Rows rows, int plane, int i, Vec value) { store(place(rows, plane, i, 0, 0), value); }

/* The value `ahead` cells along an axis, and `aside` cells along the other. */
INLINE Vec get_beside(Rows rows, int plane, int i, int axis, int ahead, int aside) {
    return load(axis ? place(rows, plane, i, aside, ahead) : place(rows, plane, i, ahead, aside));
}

INLINE Vec get_along(Rows rows, int plane, int i, int axis, int ahead) {
    return get_beside(rows, plane, i, axis, ahead, 0);
}

INLINE Rows rows_of(const Planes *planes, int64_t i, int64_t j) {
    Rows rows = {.pitch = planes->pitch};
    ptrdiff_t stride = TWO_D ? planes->stride[1] : 0;
    EACH(n, 5) rows.row[n] = (Real *)planes->origin + i + (j + n - 2) * stride;
    return rows;
}

/* Fetches from memory what a later row will need. */
INLINE void prefetch(Rows rows, int plane, int i, int dj) {
    if (TWO_D) __builtin_prefetch(place(rows, plane, i, 0, dj), 0, 2);
}

/* The rings, and their planes. Those with a plane for each axis name the first. */
enum { OLD, MIDWAY, FACES, FLUXES, CELLS, FORCES, MOTION, CARRIED_X, CARRIED_Y, FRICTION, SPRINGS, RINGS };
enum { SMOOTHNESS, OLD_DEPTH, OLD_PLANES };
enum { MIDWAY_SURFACE, MIDWAY_PROFILE, MIDWAY_PLANES };
enum { DISCHARGE, CLIMB = DISCHARGE + DIMS, UPWIND_BIAS = CLIMB + DIMS, FACE_PLANES = UPWIND_BIAS + DIMS };
enum {
    NEW_SURFACE,
    NEW_PROFILE,
    DEPTH,
    HEAD,
    INVERSE_DEPTH,
    TENSION,
    ALPHA,
    DRAG,
    RELAXED_SURFACE,
    GRADIENT_WEIGHT,
    CELL_PLANES
};
enum { RISE, FLOW_RISE, GAIN, SPRING_PLANES };
enum { LIFT, SLOPE_HEAD, FORCE_PLANES };
enum { UPWARD = DIMS, COMPONENTS }; /* of the velocity */
enum {
    MIDWAY_VELOCITY,
    PUSHED = MIDWAY_VELOCITY + COMPONENTS,
    TRANSPORT = PUSHED + COMPONENTS,
    INERTIA = TRANSPORT + DIMS,
    LEAST_VELOCITY = INERTIA + DIMS,
    MOST_VELOCITY = LEAST_VELOCITY + DIMS,
    MOTION_PLANES = MOST_VELOCITY + DIMS
};

/* Each keeps as many rows as its last reader needs, rounded up to a power of 2. */
static const struct {
    int planes, rows;
} RING_SIZES[RINGS] = {[OLD] = {OLD_PLANES, 8},       [MIDWAY] = {MIDWAY_PLANES, 4}, [FACES] = {FACE_PLANES, 4},
                       [FLUXES] = {DIMS, 4},          [CELLS] = {CELL_PLANES, 4},    [FORCES] = {FORCE_PLANES, 2},
                       [MOTION] = {MOTION_PLANES, 4}, [CARRIED_X] = {COMPONENTS, 1}, [CARRIED_Y] = {COMPONENTS, 2},
                       [FRICTION] = {1, 2},           [SPRINGS] = {SPRING_PLANES, 1}};

enum {
    SCRATCH_VALUES = RING_PITCH * (8 * OLD_PLANES + 4 * (MIDWAY_PLANES + FACE_PLANES + CELL_PLANES + MOTION_PLANES) +
                                   2 * (2 * DIMS + FORCE_PLANES) + 3 * COMPONENTS + 2 + SPRING_PLANES + 1)
};

INLINE Rows ring_rows(Real *scratch, int ring, int j) {
    Rows rows = {.pitch = RING_PITCH};
    scratch += 2 * TILE_UNIT;
    EACH(earlier, ring) scratch += RING_SIZES[earlier].planes * RING_SIZES[earlier].rows * RING_PITCH;
    EACH(n, 5)
        rows.row[n] =
            scratch + (TWO_D ? (j + n - 2) & (RING_SIZES[ring].rows - 1) : 0) * RING_SIZES[ring].planes * RING_PITCH;
    return rows;
}

#endif

/* One patch's sweep as its passes see it, and the stencils that several of them use. */
#ifndef SOLVER_STAGGERED_KERNEL_STENCILS_H
#define SOLVER_STAGGERED_KERNEL_STENCILS_H

#include "solver/staggered/kernel/terms.h"

typedef struct {
    int from, to;
} Span;

typedef struct {
    Constants constants;
    Vec drift, kick;
    Vec losing;                        /* the kick, for terms that take energy and so cannot run backwards */
    Vec crossing[DIMS], outflow[DIMS]; /* that over the spacing; and the most discharge for each metre of depth */
    Vec half_crossing[DIMS], quarter_drift[DIMS]; /* over the spacing */
    Vec manning, half_weight;                     /* g/2 times the kick */
    const Step *step;
    const Basin *basin;
    const Patch *patch;
    Real *scratch;
    int width;
    Span rough[8]; /* by row, as the ring OLD: the vectors that hold all its rough cells */
    Vec deepest, fastest, run_up, total_depth;
} Sweep;

/* Rows are counted from the patch's first. */
INLINE Rows rows_at(const Sweep *sweep, const Planes *planes, int j) {
    return rows_of(planes, sweep->patch->cells.first[0], sweep->patch->cells.first[1] + j);
}

INLINE Rows ring_at(const Sweep *sweep, int ring, int j) { return ring_rows(sweep->scratch, ring, j); }

/* Of an array along x alone. */
INLINE Rows line_at(const Sweep *sweep, const Planes *line) {
    return (Rows){.row[2] = (Real *)line->origin + sweep->patch->cells.first[0], .pitch = line->pitch};
}

/* The rate of the sponges along y, in a row of cells or of their low faces. */
INLINE Real sponge_across(const Sweep *sweep, int plane, int j) {
    const Planes *line = &sweep->basin->sponge[1];
    return TWO_D ? ((const Real *)line->origin)[plane * line->pitch + sweep->patch->cells.first[1] + j] : 0;
}

/* Most of a sea is smooth, dispersive and free of sponges. A pass is compiled twice: for such water alone, and with
 * care for any. Both give smooth water the same bits. */
INLINE Span careful_part(const Sweep *sweep, int j, Span all) {
    if (!sweep->basin->dispersive) return all;
    Span own = sweep->rough[j & 7], below = sweep->rough[(j - TWO_D) & 7];
    int from = own.from < below.from ? own.from : below.from, to = (own.to > below.to ? own.to : below.to) + LANES;
    const Patch *patch = sweep->patch;
    if (patch->sponge_columns[0] < patch->sponge_columns[1]) {
        int first = (int)(patch->sponge_columns[0] - patch->cells.first[0]);
        int end = (int)(patch->sponge_columns[1] - patch->cells.first[0]);
        from = first < from ? first : from, to = end > to ? end : to;
    }
    Span part = {from > all.from ? from : all.from, to < all.to ? to : all.to};
    return part.from < part.to ? part : (Span){all.to, all.to};
}

/* Defines name(sweep, j) from name##_in(sweep, j, span, careful), over a row with or without its skirts. */
#define PASS(name, skirt)                                                                                              \
    ONE_COPY void name##_plainly(Sweep *sweep, int j, Span span) { name##_in(sweep, j, span, false); }                 \
    ONE_COPY void name##_carefully(Sweep *sweep, int j, Span span) { name##_in(sweep, j, span, true); }                \
    INLINE void name(Sweep *sweep, int j) {                                                                            \
        Span all = {-(skirt), sweep->width + (skirt)}, part = careful_part(sweep, j, all);                             \
        if (all.from < part.from) name##_plainly(sweep, j, (Span){all.from, part.from});                               \
        if (part.from < part.to) name##_carefully(sweep, j, part);                                                     \
        if (part.to < all.to) name##_plainly(sweep, j, (Span){part.to, all.to});                                       \
    }

INLINE Mask is_rough_cell(Rows old, int i, bool careful) {
    return careful ? equal(get(old, SMOOTHNESS, i), ZERO) : NO_LANES;
}

INLINE Mask is_rough_face(Rows old, int i, int axis, bool careful) {
    if (!careful) return NO_LANES;
    return less(get(old, SMOOTHNESS, i) + get_along(old, SMOOTHNESS, i, axis, -1), splat(1.5 * FOURTH_ORDER));
}

/* The slope of the profile, surface + bed/2, across a face: that is h chi. Cliffs count as slopes of 1. */
INLINE Vec tilt_of(const Constants *constants, Rows rows, int plane, int i, int axis) {
    return clamp((get(rows, plane, i) - get_along(rows, plane, i, axis, -1)) * constants->inverse_spacing[axis], -1, 1);
}

/* The upwind value on the face below a cell, and the rise from it to the face: third order, within Koren's bounds. */
typedef struct {
    Vec value, rise;
} Upwind;

INLINE Upwind upwind(Rows rows, int plane, int i, int axis, Vec flow) {
    Vec below = get_along(rows, plane, i, axis, -1), above = get(rows, plane, i), ahead = above - below;
    Vec behind = by_sign(flow, below - get_along(rows, plane, i, axis, -2), get_along(rows, plane, i, axis, 1) - above);
    Vec rise = between(((Real)0.5 * behind + ahead) * THIRD, smaller(larger(behind, ahead), ZERO),
                       larger(smaller(behind, ahead), ZERO));
    return (Upwind){by_sign(flow, below, above), times_sign(rise, flow)};
}

/* M = 1 - grad m div/24 makes a difference of values on faces fourth order. It is symmetric for any weights m, so a
 * change of order makes no energy. */
INLINE Vec sharpened(Rows old, Rows metric, int i, int axis, Vec below, Vec here, Vec above) {
    return here - (get(old, SMOOTHNESS, i) * net_outflow(metric, i, here, above) -
                   get_along(old, SMOOTHNESS, i, axis, -1) * net_outflow(metric, i - 1, below, here));
}

/* A face's depth stays within a factor of 2 of what its upwind cell holds. Without the lower bound, a puddle would
 * stick at a cliff's edge. */
INLINE Vec bounded_depth(const Sides *sides, Vec flow, Vec depth) {
    Vec held = larger(by_sign(flow, held_by(sides, 0), held_by(sides, 1)), ZERO);
    return between(depth, (Real)0.5 * held, 2 * held);
}

#endif

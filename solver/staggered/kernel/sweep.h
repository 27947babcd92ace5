/* One step over one patch. Each pass follows the one before it a row or so behind, so that all stay in the cache. */
#ifndef SOLVER_STAGGERED_KERNEL_SWEEP_H
#define SOLVER_STAGGERED_KERNEL_SWEEP_H

#include "solver/staggered/kernel/drift.h"
#include "solver/staggered/kernel/kick.h"

#include <math.h>

/* The highest water on land that began dry, outside the margins. */
ONE_COPY void record_run_up(Sweep *sweep, int j) {
    const Basin *basin = sweep->basin;
    const UndBox *grid = &basin->grid_cells, *patch = &sweep->patch->cells;
    const Rows cells = ring_at(sweep, CELLS, j), calm = rows_at(sweep, &basin->calm, j);
    const Rows ground = rows_at(sweep, &basin->ground, j);
    const int64_t row = patch->first[1] + j - grid->first[1], first = grid->first[0] - patch->first[0];
    const int start = first > 0 ? (int)first : 0, end = (int)fmin((double)(first + grid->count[0]), sweep->width);
    for (int i = start; i < end && row >= 0 && row < grid->count[1]; i += LANES) {
        prefetch(calm, CALM_SURFACE, i, 1);
        Mask flooded = less(sweep->constants.dry, get(cells, DEPTH, i)) &
                       ~less(sweep->constants.dry, get(calm, CALM_SURFACE, i) - get(ground, FLOOR, i));
        if (RARELY(any(flooded)))
            sweep->run_up = choose(flooded & first_lanes(end - i), larger(get(cells, NEW_SURFACE, i), sweep->run_up),
                                   sweep->run_up);
    }
}

/* The maps start as NaN, which `larger` passes over and `equal` finds. The speed is that which made this step. */
ONE_COPY void record_maxima(const Sweep *sweep, int j) {
    const Basin *basin = sweep->basin;
    const Rows in = rows_at(sweep, sweep->step->in, j), ground = rows_at(sweep, &basin->ground, j);
    const Rows records = rows_at(sweep, &basin->records, j), calm = rows_at(sweep, &basin->calm, j);
    const Rows old = ring_at(sweep, OLD, j), cells = ring_at(sweep, CELLS, j);
    const Vec threshold = splat(basin->arrival_threshold), time = splat(sweep->step->time);
    for (int i = 0; i < sweep->width; i += LANES) {
        Vec now[RECORDS] = {[TOP_SURFACE] = get(cells, NEW_SURFACE, i),
                            [TOP_SPEED] = centre_speed(in, ground, i, is_rough_cell(old, i, true)),
                            [TOP_DEPTH] = get(cells, DEPTH, i)};
        Mask wet = less(sweep->constants.dry, now[TOP_DEPTH]);
        Mask moved = less(threshold, magnitude(now[TOP_SURFACE] - get(calm, CALM_SURFACE, i)));
        EACH(n, RECORDS) {
            Vec kept = get(records, n, i);
            put(records, n, i,
                n == FIRST_ARRIVAL ? choose(wet & moved & ~equal(kept, kept), time, kept)
                                   : choose(wet, larger(kept, now[n]), kept));
            prefetch(records, n, i, 1);
        }
    }
}

INLINE Sweep begin_sweep(const Step *step, const Patch *patch, void *scratch) {
    Sweep sweep = {.constants = constants_of(step),
                   .drift = splat(step->drift),
                   .kick = splat(step->kick),
                   .losing = splat(fmax(step->kick, 0)),
                   .manning = splat(step->basin->manning),
                   .half_weight = splat(step->basin->gravity * fmax(step->kick, 0) / 2),
                   .step = step,
                   .basin = step->basin,
                   .patch = patch,
                   .scratch = scratch,
                   .width = (int)patch->cells.count[0],
                   .run_up = splat(-INFINITY)};
    EACH(axis, DIMS) {
        sweep.quarter_drift[axis] = splat(step->drift * step->basin->inverse_spacing[axis] / 4);
        sweep.crossing[axis] = sweep.losing * sweep.constants.inverse_spacing[axis];
        sweep.half_crossing[axis] = (Real)0.5 * sweep.crossing[axis];
        sweep.outflow[axis] = splat(fmin(0.999 / (2 * DIMS * step->drift * step->basin->inverse_spacing[axis]), 1e20));
    }
    return sweep;
}

/* Whether a pass, which is needed from `below` rows under the patch to `above` rows over it, is due at row j. */
INLINE bool is_due(int j, int rows, int below, int above) { return !TWO_D || (j >= -below && j < rows + above); }

static void sweep_patch(const Step *step, const Patch *patch, void *scratch, Extremes *extremes) {
    Sweep sweep = begin_sweep(step, patch, scratch);
    const int rows = (int)patch->cells.count[1], lag = TWO_D;
    for (int lead = -7 * lag; lead < rows + 6 * lag; lead++) {
        int j = lead;
        predict_surface(&sweep, j);
        if (j -= lag, is_due(j, rows, 5, 5)) find_discharges(&sweep, j);
        if (j -= lag, is_due(j, rows, 4, 4)) sharpen_discharges(&sweep, j);
        j -= lag;
        const bool is_own = is_due(j, rows, 0, 0);
        if (is_due(j, rows, 4, 3)) {
            move_surface(&sweep, j, is_own);
            if (step->basin->dispersive) tune_springs(&sweep, j), stretch_springs(&sweep, j, is_own);
            if (step->basin->breaking) find_breakers(&sweep, j, is_own);
        }
        if (is_own && patch->has_land) record_run_up(&sweep, j);
        if (is_own && step->basin->records.origin) record_maxima(&sweep, j);
        if (j -= lag, is_due(j, rows, 3, 2) && step->basin->dispersive) push_upward(&sweep, j);
        if (is_due(j, rows, 2, 2)) push_faces(&sweep, j);
        if (j -= lag, TWO_D && is_due(j, rows, 0, 1)) carry_along_y(&sweep, j);
        if (j -= lag, is_due(j, rows, 1, 0) && step->basin->has_friction) find_friction(&sweep, j);
        if (!is_due(j, rows, 0, 0)) continue;
        carry_along_x(&sweep, j);
        move_velocities(&sweep, j);
    }
    bool is_finite = !any(~less(sweep.total_depth, splat(INFINITY)));
    *extremes = (Extremes){.deepest = largest_lane(sweep.deepest),
                           .fastest = is_finite ? largest_lane(sweep.fastest) : INFINITY,
                           .run_up = largest_lane(sweep.run_up)};
}

#endif

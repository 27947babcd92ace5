/* Gauges: cubic interpolation in space for the schemes of high order, and otherwise linear; linear in time.
 * Ranks share the cells' values rather than partial sums, so the result does not depend on them. */
#include "solver/observe/gauges.h"

#include <math.h>
#include <stdlib.h>

enum { BEFORE, AFTER, BETWEEN };

static int taps_per_axis(const Flow *flow) {
    return flow->problem.setup.scheme.method == UND_IMEX || flow->problem.plan.method == UND_SPLITTING ? 2 : 4;
}
static int cells_per_gauge(const Flow *flow) {
    return (int)lround(pow(taps_per_axis(flow), flow->problem.setup.grid.dims));
}

bool und_prepare_gauges(Gauges *gauges, const Flow *flow) {
    const UndSetup *setup = &flow->problem.setup;
    size_t count = setup->gauge_count, cells = count * cells_per_gauge(flow);
    if (!count || !flow->problem.options.on_gauges) return true;
    gauges->list = calloc(count, sizeof *gauges->list);
    gauges->cells = calloc(cells + 3 * count, sizeof *gauges->cells);
    if (!gauges->list || !gauges->cells) return false;
    for (int n = 0; n < 3; n++) gauges->values[n] = gauges->cells + cells + n * count;
    for (size_t n = 0; n < count; n++) {
        const double point[3] = {setup->gauges[n].x, setup->gauges[n].y, setup->gauges[n].z};
        for (int axis = 0; axis < 3; axis++) {
            gauges->list[n].taps[axis] = und_taps(&setup->grid, axis, point[axis], taps_per_axis(flow));
            gauges->list[n].nearest[axis] = und_taps(&setup->grid, axis, point[axis], 1).first;
        }
    }
    return true;
}

void und_destroy_gauges(Gauges *gauges) {
    free(gauges->list);
    free(gauges->cells);
}

static double tap_of(const Gauge *gauge, int index, int64_t cell[3]) {
    double weight = 1;
    for (int axis = 0; axis < 3; index /= gauge->taps[axis++].count) {
        cell[axis] = gauge->taps[axis].first + index % gauge->taps[axis].count;
        weight *= gauge->taps[axis].weight[index % gauge->taps[axis].count];
    }
    return weight;
}

/* NaN if dry, and 0 if another rank's. */
static double level_in(const Flow *flow, const int64_t cell[3]) {
    int64_t at[3];
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = cell[axis] - flow->problem.slab.first[axis];
        if (at[axis] < 0 || at[axis] >= flow->problem.slab.count[axis]) return 0;
    }
    double values[1 + ROW_SLACK];
    if (flow->problem.plan.has_shore) {
        flow->scheme->read(flow->state, UND_DEPTH, at, 1, values);
        if (values[0] <= flow->problem.plan.dry_depth) return NAN;
    }
    flow->scheme->read(flow->state, medium_of(&flow->problem.setup)->level_output, at, 1, values);
    return values[0];
}

/* By a shoreline a gauge reads the cell that it stands in. */
static void read_gauges(Gauges *gauges, const Flow *flow, double *values) {
    size_t count = flow->problem.setup.gauge_count;
    int cells = cells_per_gauge(flow);
    int64_t cell[3];
    for (size_t n = 0; n < count * cells; n++) {
        tap_of(&gauges->list[n / cells], (int)(n % cells), cell);
        gauges->cells[n] = level_in(flow, cell);
    }
    reduce_over_ranks(&flow->problem, gauges->cells, count * cells, UND_SUM);
    for (size_t n = 0; n < count; n++) {
        const Gauge *gauge = &gauges->list[n];
        double sum = 0, nearest = NAN;
        for (int index = 0; index < cells; index++) {
            double level = gauges->cells[n * cells + index];
            sum += tap_of(gauge, index, cell) * level;
            if (cell[0] == gauge->nearest[0] && cell[1] == gauge->nearest[1] && cell[2] == gauge->nearest[2])
                nearest = level;
        }
        values[n] = isnan(sum) ? nearest : sum;
    }
}

/* A sample within rounding of the end of a step belongs to it. */
static bool is_due(const Gauges *gauges, const Flow *flow, double time) {
    return gauges->list &&
           (double)flow->progress.gauge_samples * flow->problem.plan.gauge_interval <= time * (1 + 1e-14);
}

void und_gauges_before(Gauges *gauges, const Flow *flow, double end_of_step) {
    if (is_due(gauges, flow, end_of_step)) read_gauges(gauges, flow, gauges->values[BEFORE]);
}

void und_gauges_after(Gauges *gauges, Flow *flow, double start_of_step) {
    double now = flow->progress.time, *const *values = gauges->values;
    if (is_due(gauges, flow, now)) read_gauges(gauges, flow, values[AFTER]);
    for (; is_due(gauges, flow, now); flow->progress.gauge_samples++) {
        double time = (double)flow->progress.gauge_samples * flow->problem.plan.gauge_interval;
        double back = time < now && now > start_of_step ? (now - time) / (now - start_of_step) : 0;
        for (size_t n = 0; n < flow->problem.setup.gauge_count; n++)
            values[BETWEEN][n] =
                back ? values[AFTER][n] + back * (values[BEFORE][n] - values[AFTER][n]) : values[AFTER][n];
        flow->problem.options.on_gauges(flow->problem.options.context, time, values[BETWEEN]);
    }
}

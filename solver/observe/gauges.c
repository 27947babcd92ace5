/* Gauges: cubic interpolation in space for the high-order scheme, and otherwise linear; linear in time.
 * Ranks share the cells' values rather than partial sums, so the result does not depend on them. */
#include "solver/run/solver.h"

#include <math.h>
#include <stdlib.h>

enum { BEFORE, AFTER, BETWEEN };

static int taps_per_axis(const UndSolver *solver) { return solver->setup.scheme.method == UND_HIGH_ORDER ? 4 : 2; }
static int cells_per_gauge(const UndSolver *solver) {
    return (int)lround(pow(taps_per_axis(solver), solver->setup.grid.dims));
}

bool und_prepare_gauges(UndSolver *solver) {
    const UndSetup *setup = &solver->setup;
    size_t count = setup->gauge_count, cells = count * cells_per_gauge(solver);
    if (!count || !solver->options.on_gauges) return true;
    solver->gauges = calloc(count, sizeof *solver->gauges);
    solver->gauge_cells = calloc(cells + 3 * count, sizeof *solver->gauge_cells);
    if (!solver->gauges || !solver->gauge_cells) return false;
    for (int n = 0; n < 3; n++) solver->gauge_values[n] = solver->gauge_cells + cells + n * count;
    for (size_t n = 0; n < count; n++) {
        const double point[3] = {setup->gauges[n].x, setup->gauges[n].y, setup->gauges[n].z};
        for (int axis = 0; axis < 3; axis++) {
            solver->gauges[n].taps[axis] = und_taps(&setup->grid, axis, point[axis], taps_per_axis(solver));
            solver->gauges[n].nearest[axis] = und_taps(&setup->grid, axis, point[axis], 1).first;
        }
    }
    return true;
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
static double level_in(const UndSolver *solver, const int64_t cell[3]) {
    int64_t at[3];
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = cell[axis] - solver->slab.first[axis];
        if (at[axis] < 0 || at[axis] >= solver->slab.count[axis]) return 0;
    }
    if (solver->plan.has_shore && *row_at(&solver->state, at) <= solver->domain.physics.water.wet_depth) return NAN;
    double values[MOST_LANES];
    solver->kernel->output(&solver->domain, &solver->state, medium_of(&solver->setup)->level_output, at, 1, values);
    return values[0];
}

/* By a shoreline a gauge reads the cell that it stands in. */
static void read_gauges(UndSolver *solver, double *values) {
    size_t count = solver->setup.gauge_count;
    int cells = cells_per_gauge(solver);
    int64_t cell[3];
    for (size_t n = 0; n < count * cells; n++) {
        tap_of(&solver->gauges[n / cells], (int)(n % cells), cell);
        solver->gauge_cells[n] = level_in(solver, cell);
    }
    und_reduce(solver, solver->gauge_cells, count * cells, UND_SUM);
    for (size_t n = 0; n < count; n++) {
        const Gauge *gauge = &solver->gauges[n];
        double sum = 0, nearest = NAN;
        for (int index = 0; index < cells; index++) {
            double level = solver->gauge_cells[n * cells + index];
            sum += tap_of(gauge, index, cell) * level;
            if (cell[0] == gauge->nearest[0] && cell[1] == gauge->nearest[1] && cell[2] == gauge->nearest[2])
                nearest = level;
        }
        values[n] = isnan(sum) ? nearest : sum;
    }
}

/* A sample within rounding of the end of a step belongs to it. */
static bool is_due(const UndSolver *solver, double time) {
    return solver->gauges && (double)solver->progress.gauge_samples * solver->plan.gauge_interval <= time * (1 + 1e-14);
}

void und_gauges_before(UndSolver *solver, double end_of_step) {
    if (is_due(solver, end_of_step)) read_gauges(solver, solver->gauge_values[BEFORE]);
}

void und_gauges_after(UndSolver *solver, double start_of_step) {
    double now = solver->progress.time, *const *values = solver->gauge_values;
    if (is_due(solver, now)) read_gauges(solver, values[AFTER]);
    for (; is_due(solver, now); solver->progress.gauge_samples++) {
        double time = (double)solver->progress.gauge_samples * solver->plan.gauge_interval;
        double back = time < now && now > start_of_step ? (now - time) / (now - start_of_step) : 0;
        for (size_t n = 0; n < solver->setup.gauge_count; n++)
            values[BETWEEN][n] =
                back ? values[AFTER][n] + back * (values[BEFORE][n] - values[AFTER][n]) : values[AFTER][n];
        solver->options.on_gauges(solver->options.context, time, values[BETWEEN]);
    }
}

/* Gauges: cubic interpolation in space for the schemes of high order, and otherwise linear; linear in time.
 * Ranks share the cells' values rather than partial sums, so the result does not depend on them. */
#include "solver/observe/gauges.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BEFORE, AFTER, BETWEEN };

static int taps_per_axis(const Flow *flow) {
    return flow->problem.plan.method == UND_IMEX || flow->problem.plan.method == UND_SPLITTING ? 2 : 4;
}

static int cells_of(const Sensor *sensor) {
    return sensor->taps[0].count * sensor->taps[1].count * sensor->taps[2].count;
}

static Sensor sensor_at(const Flow *flow, const UndPoint *gauge, UndOutput output) {
    const UndGrid *grid = &flow->problem.setup.grid;
    const double point[3] = {gauge->x, gauge->y, gauge->z};
    Sensor sensor = {.output = output};
    for (int axis = 2; axis >= 0; axis--) {
        const Taps taps = sensor.taps[axis] = und_taps(grid, axis, point[axis], taps_per_axis(flow));
        sensor.nearest = sensor.nearest * taps.count + (int)(und_taps(grid, axis, point[axis], 1).first - taps.first);
    }
    return sensor;
}

bool und_prepare_gauges(Gauges *gauges, const Flow *flow) {
    static const UndOutput OUTPUTS[] = {[UND_GAUGE_DEPTH] = UND_DEPTH, [UND_GAUGE_U] = UND_U, [UND_GAUGE_V] = UND_V};
    const UndSetup *setup = &flow->problem.setup;
    if (!setup->gauge_count || !flow->problem.options.on_gauges) return true;
    size_t count = gauges->count = setup->gauge_count + setup->channel_count;
    Sensor *sensor = gauges->sensors = calloc(count, sizeof *gauges->sensors);
    if (!sensor) return false;
    for (size_t n = 0; n < setup->gauge_count; n++)
        *sensor++ = sensor_at(flow, &setup->gauges[n], medium_of(setup)->level_output);
    for (size_t n = 0; n < setup->channel_count; n++)
        *sensor++ = sensor_at(flow, &setup->gauges[setup->channels[n].gauge], OUTPUTS[setup->channels[n].quantity]);
    size_t cells = count * cells_of(gauges->sensors);
    if (!(gauges->cells = calloc(cells + 3 * count, sizeof *gauges->cells))) return false;
    for (int n = 0; n < 3; n++) gauges->values[n] = gauges->cells + cells + n * count;
    return true;
}

void und_destroy_gauges(Gauges *gauges) {
    free(gauges->sensors);
    free(gauges->cells);
}

/* NaN if dry. Another rank's cells are left as they are. */
static void read_cells(const Flow *flow, const Sensor *sensor, double *cells) {
    const Problem *problem = &flow->problem;
    const Taps *taps = sensor->taps;
    for (int n = 0; n < taps[1].count * taps[2].count; n++, cells += taps[0].count) {
        UndBox row = {{taps[0].first, taps[1].first + n % taps[1].count, taps[2].first + n / taps[1].count},
                      {taps[0].count, 1, 1}};
        row = und_overlap(&row, &problem->slab);
        int count = (int)(row.count[0] * row.count[1] * row.count[2]);
        if (!count) continue;
        const UndBox local = to_local(problem, &row);
        double values[MOST_TAPS + ROW_SLACK], depths[MOST_TAPS + ROW_SLACK];
        flow->scheme->read(flow->state, sensor->output, local.first, count, values);
        if (problem->plan.has_shore) flow->scheme->read(flow->state, UND_DEPTH, local.first, count, depths);
        for (int i = 0; i < count; i++)
            cells[row.first[0] - taps[0].first + i] =
                problem->plan.has_shore && depths[i] <= problem->plan.dry_depth ? NAN : values[i];
    }
}

/* By a shoreline a gauge reads the cell that it stands in. */
static double interpolate(const Sensor *sensor, const double *cells) {
    const Taps *taps = sensor->taps;
    const double *cell = cells;
    double sum = 0;
    for (int k = 0; k < taps[2].count; k++)
        for (int j = 0; j < taps[1].count; j++)
            for (int i = 0; i < taps[0].count; i++)
                sum += taps[0].weight[i] * taps[1].weight[j] * taps[2].weight[k] * *cell++;
    return isnan(sum) || (sensor->output == UND_DEPTH && sum <= 0) ? cells[sensor->nearest] : sum;
}

static void read_gauges(Gauges *gauges, const Flow *flow, double *values) {
    size_t each = cells_of(gauges->sensors);
    memset(gauges->cells, 0, gauges->count * each * sizeof *gauges->cells);
    for (size_t n = 0; n < gauges->count; n++) read_cells(flow, &gauges->sensors[n], gauges->cells + n * each);
    reduce_over_ranks(&flow->problem, gauges->cells, gauges->count * each, UND_SUM);
    for (size_t n = 0; n < gauges->count; n++) values[n] = interpolate(&gauges->sensors[n], gauges->cells + n * each);
}

/* A sample within rounding of the end of a step belongs to it. */
static bool is_due(const Gauges *gauges, const Flow *flow, double time) {
    return gauges->sensors &&
           (double)flow->progress.gauge_samples * flow->problem.plan.gauge_interval <= time * (1 + 1e-14);
}

void und_gauges_before(Gauges *gauges, const Flow *flow, double end_of_step) {
    if (!is_due(gauges, flow, end_of_step)) return;
    read_gauges(gauges, flow, gauges->values[BEFORE]);
    gauges->lead_before = velocity_lead_of(flow);
}

/* How far `time` lies back from `after`, as a share of the way to `before`. */
static double share_back(double time, double before, double after) {
    return time < after && after > before ? (after - time) / (after - before) : 0;
}

/* The velocities may be ahead of the surface, and are then carried back by up to half a step. */
static void blend(Gauges *gauges, const Flow *flow, double start_of_step, double time) {
    double now = flow->progress.time, *const *values = gauges->values;
    double level_back = share_back(time, start_of_step, now);
    double velocity_back =
        now > start_of_step ? share_back(time, start_of_step + gauges->lead_before, now + velocity_lead_of(flow)) : 0;
    for (size_t n = 0; n < gauges->count; n++) {
        UndOutput output = gauges->sensors[n].output;
        double back = output == UND_U || output == UND_V ? velocity_back : level_back;
        double value = back ? values[AFTER][n] + back * (values[BEFORE][n] - values[AFTER][n]) : values[AFTER][n];
        values[BETWEEN][n] = isnan(value) && n >= flow->problem.setup.gauge_count ? 0 : value;
    }
}

void und_gauges_after(Gauges *gauges, Flow *flow, double start_of_step) {
    double now = flow->progress.time;
    if (is_due(gauges, flow, now)) read_gauges(gauges, flow, gauges->values[AFTER]);
    for (; is_due(gauges, flow, now); flow->progress.gauge_samples++) {
        double time = (double)flow->progress.gauge_samples * flow->problem.plan.gauge_interval;
        blend(gauges, flow, start_of_step, time);
        flow->problem.options.on_gauges(flow->problem.options.context, time, gauges->values[BETWEEN]);
    }
}

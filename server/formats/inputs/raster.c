#include "server/formats/inputs/raster.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>

Axis axis_even(double first, double step, size_t count) {
    Axis axis = {.count = count, .at = allocate(count, sizeof(double)), .reach = step / 2};
    for (size_t i = 0; i < count; i++) axis.at[i] = first + (double)i * step;
    return axis;
}

void axis_reach_half_a_step(Axis *axis) {
    size_t last = axis->count - 1;
    /* Two points are the ends of the data, not the centres of two cells. */
    axis->reach = last < 2 ? 0 : fmin(axis->at[1] - axis->at[0], axis->at[last] - axis->at[last - 1]) / 2;
}

bool axis_is_even(const Axis *axis) {
    for (size_t i = 2; i < axis->count; i++)
        if (fabs((axis->at[i] - axis->at[i - 1]) / (axis->at[1] - axis->at[0]) - 1) > 0.1) return false;
    return true;
}

size_t axis_locate(const Axis *axis, double position, double *fraction) {
    const double *at = axis->at;
    size_t low = 0, high = axis->count - 1;
    *fraction = 0;
    if (position <= at[low]) return low;
    if (position >= at[high]) return high;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (at[middle] <= position)
            low = middle;
        else
            high = middle;
    }
    /* A position that is on a point but for rounding takes that point's value exactly. */
    double towards_high = (position - at[low]) / (at[high] - at[low]);
    if (towards_high > 1 - 1e-9) return high;
    if (towards_high > 1e-9) *fraction = towards_high;
    return low;
}

Extent raster_extent(const Raster *raster) {
    Extent extent;
    for (int i = 0; i < 2; i++) {
        const Axis *axis = &raster->axis[i];
        extent.low[i] = axis->count > 1 ? axis->at[0] - axis->reach : -INFINITY;
        extent.high[i] = axis->count > 1 ? axis->at[axis->count - 1] + axis->reach : INFINITY;
    }
    return extent;
}

bool raster_allocate_values(Reading *reading, Raster *raster) {
    size_t columns = raster->axis[0].count, rows = raster->axis[1].count;
    if (rows > RASTER_MOST_POINTS / columns)
        return REFUSE(reading, "%zu by %zu points are more than the limit of %d; thin or crop the file", columns, rows,
                      RASTER_MOST_POINTS);
    raster->values = calloc(columns * rows, sizeof(double));
    return raster->values || FAIL(&reading->error, ERROR_SYSTEM, "no memory for %zu by %zu points", columns, rows);
}

void raster_flip_rows(Raster *raster) {
    size_t columns = raster->axis[0].count;
    for (size_t low = 0, high = raster->axis[1].count - 1; low < high; low++, high--) {
        for (size_t i = 0; i < columns; i++) {
            double value = raster->values[low * columns + i];
            raster->values[low * columns + i] = raster->values[high * columns + i];
            raster->values[high * columns + i] = value;
        }
        if (!raster->lines) continue;
        size_t line = raster->lines[low];
        raster->lines[low] = raster->lines[high];
        raster->lines[high] = line;
    }
}

double raster_bytes(const Raster *raster) {
    return sizeof(double) * (double)(raster_size(raster) + 2 * (raster->axis[0].count + raster->axis[1].count));
}

void raster_free(Raster *raster) {
    free(raster->axis[0].at);
    free(raster->axis[1].at);
    free(raster->values);
    free(raster->lines);
    *raster = (Raster){0};
}

static double between(const double *pair, double fraction) {
    return fraction > 0 ? pair[0] + fraction * (pair[1] - pair[0]) : pair[0];
}

void raster_sample(const Raster *raster, const double *x, double y, size_t count, double *values) {
    size_t columns = raster->axis[0].count;
    double across, up;
    const double *row = raster->values + columns * axis_locate(&raster->axis[1], y, &up);
    for (size_t i = 0; i < count; i++) {
        const double *corner = row + axis_locate(&raster->axis[0], x[i], &across);
        double pair[2] = {between(corner, across), up > 0 ? between(corner + columns, across) : 0};
        values[i] = between(pair, up);
    }
}

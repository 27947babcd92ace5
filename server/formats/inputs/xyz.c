/* Lists of points, on a lattice or scattered. */
#include "server/formats/inputs/layouts.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const LENGTHS[] = {" x easting east eastings ", " y northing north northings "};
static const char *const ANGLES[] = {" lon long longitude lng ", " lat latitude "};

static bool names_both(const Table *table, const char *const labels[2]) {
    return table_find(table, labels[0]) >= 0 && table_find(table, labels[1]) >= 0;
}

bool xyz_names_axes(const Table *table) { return names_both(table, LENGTHS) || names_both(table, ANGLES); }

static bool find_axes(Reading *reading, const Table *table, size_t axes[2]) {
    const char *const *labels = names_both(table, LENGTHS) ? LENGTHS : names_both(table, ANGLES) ? ANGLES : NULL;
    for (size_t axis = 0; axis < 2; axis++) {
        const char *key = axis ? "y_column" : "x_column";
        const json_t *choice = json_object_get(reading->options, key);
        axes[axis] = labels ? (size_t)table_find(table, labels[axis]) : axis ? axes[0] + 1 : 0;
        if (choice && !table_choose(reading, table, key, choice, &axes[axis])) return false;
    }
    return (axes[0] != axes[1] && axes[1] < table->width) ||
           REFUSE(reading, "x and y need a column each; set \"x_column\" and \"y_column\"");
}

static int compare_numbers(const void *one, const void *other) {
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

/* The different coordinates along an axis. Those that differ only by rounding count as one. */
static Axis distinct_coordinates(const Scatter *scatter, int which) {
    Axis axis = axis_even(0, 0, scatter->count);
    for (size_t i = 0; i < scatter->count; i++) axis.at[i] = scatter->points[i].at[which];
    qsort(axis.at, axis.count, sizeof *axis.at, compare_numbers);
    double rounding = 1e-9 * (axis.at[axis.count - 1] - axis.at[0]);
    axis.count = 1;
    for (size_t i = 1; i < scatter->count; i++)
        if (axis.at[i] - axis.at[axis.count - 1] > rounding) axis.at[axis.count++] = axis.at[i];
    axis_reach_half_a_step(&axis);
    return axis;
}

/* A lattice may lack points, as where an export leaves out the land. They are holes, not gaps to bridge. */
static bool is_lattice(const Raster *raster, size_t points) {
    const Axis *axis = raster->axis;
    double filled = (double)points / (double)axis[0].count / (double)axis[1].count;
    return filled >= 0.8 || (points >= 50 && filled >= 0.1 && axis_is_even(&axis[0]) && axis_is_even(&axis[1]));
}

static bool fill_lattice(Reading *reading, const Scatter *scatter, Raster *raster) {
    if (!raster_allocate_values(reading, raster)) return false;
    size_t columns = raster->axis[0].count;
    for (size_t i = 0; i < columns * raster->axis[1].count; i++) raster->values[i] = NAN;
    for (size_t i = 0; i < scatter->count; i++) {
        const Point *point = &scatter->points[i];
        double across, up;
        size_t column = axis_locate(&raster->axis[0], point->at[0], &across) + (across > 0.5);
        size_t row = axis_locate(&raster->axis[1], point->at[1], &up) + (up > 0.5);
        double *value = &raster->values[row * columns + column];
        if (!isnan(*value) && *value != point->value)
            return REFUSE(reading,
                          "line %zu gives the point %.10g, %.10g a second value; \"x_column\" and \"y_column\" pick "
                          "the columns of the coordinates",
                          point->line, point->at[0], point->at[1]);
        *value = point->value;
    }
    return true;
}

/* Surveys sound some places twice. */
static int compare_points(const void *one, const void *other) {
    const Point *a = one, *b = other;
    int order = compare_numbers(&a->at[0], &b->at[0]);
    if (!order) order = compare_numbers(&a->at[1], &b->at[1]);
    return order ? order : compare_numbers(&a->value, &b->value);
}

static bool tidy_scatter(Reading *reading, Scatter *scatter) {
    Point *points = scatter->points;
    double nodata = option_number(reading, "nodata", NAN);
    size_t kept = 0, merged = 0;
    for (size_t i = 0; i < scatter->count; i++)
        if (!isnan(points[i].value) && points[i].value != nodata) points[kept++] = points[i];
    if (kept == 0) return REFUSE(reading, "none of its points has a value");
    if (kept < scatter->count) reading_note(reading, "Points with no value were left out: %zu.", scatter->count - kept);
    qsort(points, kept, sizeof *points, compare_points);
    for (size_t first = 0, end; first < kept; first = end) {
        Point mean = points[first];
        for (end = first + 1; end < kept && points[end].at[0] == mean.at[0] && points[end].at[1] == mean.at[1]; end++)
            mean.value += (points[end].value - mean.value) / (double)(end - first + 1);
        points[merged++] = mean;
    }
    if (merged < kept) reading_note(reading, "Repeated points were averaged: %zu.", kept - merged);
    scatter->count = merged;
    return true;
}

/* Points either side of the 180th meridian, or of Greenwich when they count to 360, lie side by side. */
static void join_across_seam(Scatter *scatter) {
    Extent extent = scatter_extent(scatter);
    double middle = (extent.low[0] + extent.high[0]) / 2, width = extent.high[0] - extent.low[0];
    if (width < 300 || width > 360) return;
    for (size_t i = 0; i < scatter->count; i++)
        if (fabs(scatter->points[i].at[0] - middle) < 120) return;
    for (size_t i = 0; i < scatter->count; i++)
        if (scatter->points[i].at[0] < middle) scatter->points[i].at[0] += 360;
}

/* An even lattice that lacks a whole line shows no hole, only one wider step. */
static void note_missing_lines(Reading *reading, const Axis *axis, char name) {
    double step = INFINITY;
    for (size_t i = 1; i < axis->count; i++) step = fmin(step, axis->at[i] - axis->at[i - 1]);
    size_t gaps = 0, first = 0;
    for (size_t i = 1; i < axis->count; i++) {
        double steps = (axis->at[i] - axis->at[i - 1]) / step;
        if (fabs(steps - round(steps)) > 0.1) return;
        if (steps > 1.5 && gaps++ == 0) first = i;
    }
    if (gaps && 3 * gaps < axis->count)
        reading_note(reading, "Its lattice has no points between %c = %.10g and %.10g, and was interpolated there.",
                     name, axis->at[first - 1], axis->at[first]);
}

bool xyz_read(Reading *reading, const Table *table, bool is_on_map, Raster *raster, Scatter *scatter,
              Statements *statements) {
    size_t axes[2] = {0, 1}, column = 0;
    if ((table->width >= 3 && !find_axes(reading, table, axes)) ||
        !table_pick_values(reading, table, axes, 2, &column) || !table_check_column(reading, table, axes[0], false) ||
        !table_check_column(reading, table, axes[1], false) || !table_check_column(reading, table, column, true))
        return false;
    statements->format = "XYZ";
    state_coordinates(&table->columns[axes[0]], statements);
    if (column_is_labelled(&table->columns[axes[0]], ANGLES[0]))
        *statements = (Statements){.format = "XYZ", .coordinate_unit = unit_named("degrees")};
    state_values(&table->columns[column], statements);

    *scatter = (Scatter){allocate(table->rows, sizeof(Point)), table->rows};
    for (size_t row = 0; row < table->rows; row++)
        scatter->points[row] = (Point){{table_at(table, row, axes[0]), table_at(table, row, axes[1])},
                                       table_at(table, row, column),
                                       table->lines[row]};
    reading->working_bytes += (double)table->rows * (sizeof(Point) + 4 * sizeof(double));
    const Unit *unit = unit_chosen(reading, "coordinate_units", statements->coordinate_unit);
    if (unit ? unit->quantity == QUANTITY_ANGLE : is_on_map) join_across_seam(scatter);
    *raster = (Raster){.axis = {distinct_coordinates(scatter, 0), distinct_coordinates(scatter, 1)}};
    if (!is_lattice(raster, scatter->count)) {
        raster_free(raster);
        return tidy_scatter(reading, scatter);
    }
    for (int axis = 0; axis < 2; axis++) note_missing_lines(reading, &raster->axis[axis], "xy"[axis]);
    bool filled = fill_lattice(reading, scatter, raster);
    scatter->count = 0;
    return filled;
}

/* One time's rows of a table of t, x, y and dz, without their first column. */
static bool read_level(Reading *reading, const Table *table, size_t first, size_t end, bool is_on_map, Raster *raster,
                       Statements *statements) {
    Table level = {end - first, 3, table->columns + 1, allocate(3 * (end - first), sizeof(double)),
                   .lines = table->lines + first};
    for (size_t i = 0; i < 3 * level.rows; i++) level.values[i] = table_at(table, first + i / 3, 1 + i % 3);
    Scatter scatter = {0};
    double working_bytes = reading->working_bytes;
    bool done =
        xyz_read(reading, &level, is_on_map, raster, &scatter, statements) &&
        (!scatter.count || REFUSE(reading, "its points from line %zu on lie on no lattice", table->lines[first]));
    if (first > 0) reading->working_bytes = working_bytes;
    free(scatter.points);
    free(level.values);
    return done;
}

static bool have_same_points(const Raster *one, const Raster *other) {
    for (int axis = 0; axis < 2; axis++)
        if (one->axis[axis].count != other->axis[axis].count ||
            memcmp(one->axis[axis].at, other->axis[axis].at, one->axis[axis].count * sizeof(double)) != 0)
            return false;
    return true;
}

bool xyz_read_levels(Reading *reading, const Table *table, bool is_on_map, Source *source) {
    if (table->width != 4)
        return REFUSE(reading, "it has %zu columns, but a table of a moving bed has t, x, y and dz", table->width);
    Buffer times = {0}, values = {0};
    bool done = table_check_column(reading, table, 0, false);
    for (size_t first = 0, end; done && first < table->rows; first = end) {
        double time = table_at(table, first, 0);
        for (end = first; end < table->rows && table_at(table, end, 0) == time;) end++;
        Raster level = {0}, *raster = first ? &level : &source->raster;
        done = (first == 0 || time > table_at(table, first - 1, 0) ||
                REFUSE(reading, "its times, in column 1, turn back at line %zu", table->lines[first])) &&
               read_level(reading, table, first, end, is_on_map, raster, &source->statements) &&
               (have_same_points(raster, &source->raster) ||
                REFUSE(reading, "its points from line %zu on are not those of its first time", table->lines[first]));
        if (done) buffer_add(&values, raster->values, raster_size(raster) * sizeof(double));
        buffer_add(&times, &time, sizeof time);
        raster_free(&level);
    }
    free(source->raster.values);
    source->raster.values = (double *)values.data;
    source->times = (Axis){times.size / sizeof(double), .at = (double *)times.data};
    source->statements.format = "GeoClaw dtopo";
    reading->working_bytes += (double)values.size;
    return done;
}

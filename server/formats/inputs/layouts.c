#include "server/formats/inputs/layouts.h"

#include "server/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char LONGITUDE[] = " lon long longitude ", LATITUDE[] = " lat latitude ";

static bool find_named_axes(const Table *table, size_t axes[2], bool *degrees) {
    long x = table_find(table, " x easting east "), y = table_find(table, " y northing north ");
    *degrees = x < 0 || y < 0;
    if (*degrees) {
        x = table_find(table, LONGITUDE);
        y = table_find(table, LATITUDE);
    }
    *degrees &= x >= 0 && y >= 0;
    axes[0] = x >= 0 && y >= 0 ? (size_t)x : 0;
    axes[1] = x >= 0 && y >= 0 ? (size_t)y : 1;
    return x >= 0 && y >= 0;
}

static bool never_repeats_or_turns(const Table *table) {
    for (size_t row = 2; row < table->rows; row++)
        if (!((table_at(table, row, 0) - table_at(table, row - 1, 0)) *
                  (table_at(table, 1, 0) - table_at(table, 0, 0)) >
              0))
            return false;
    return true;
}

Layout layout_of(const Reading *reading, const Table *table, int dims) {
    size_t axes[2];
    bool degrees, picks_column = json_object_get(reading->options, "column");
    if (option_is(reading, "format", "profile")) return LAYOUT_PROFILE;
    if (option_is(reading, "format", "xyz")) return LAYOUT_XYZ;
    if (option_is(reading, "format", "matrix") || json_object_get(reading->options, "extent")) return LAYOUT_MATRIX;
    bool names_axis = table_find(table, " x r t time distance ") >= 0;
    if ((table->width == 1 && !names_axis) || (table->rows == 1 && !table->has_header)) return LAYOUT_MATRIX;
    if (table->width <= 2) return LAYOUT_PROFILE;
    bool along_a_line = dims < 2 && never_repeats_or_turns(table);
    if (find_named_axes(table, axes, &degrees)) return along_a_line && dims == 1 ? LAYOUT_PROFILE : LAYOUT_XYZ;
    if (table->width == 3)
        return along_a_line || (picks_column && never_repeats_or_turns(table)) ? LAYOUT_PROFILE : LAYOUT_XYZ;
    /* A title can have as many words as a matrix has columns, so a header alone decides nothing. */
    return picks_column || names_axis || (along_a_line && table->has_header) ? LAYOUT_PROFILE : LAYOUT_MATRIX;
}

static void state_values(const Column *column, Statements *statements) {
    statements->value_unit = column->unit;
    statements->named_depth = strcasestr(column->label.text, "depth");
}

bool profile_read(Reading *reading, const Table *table, size_t along, Raster *raster, Statements *statements) {
    size_t column, count = table->rows;
    if (!table_check_column(reading, table, along, false) || !table_pick_values(reading, table, &along, 1, &column) ||
        !table_check_column(reading, table, column, true))
        return false;
    double span = table_at(table, count - 1, along) - table_at(table, 0, along);
    for (size_t row = 1; row < count; row++) {
        double here = table_at(table, row, along), before = table_at(table, row - 1, along);
        if (span < 0 ? here > before : here < before)
            return REFUSE(reading, "column %zu must run one way, but turns back between lines %zu and %zu", along + 1,
                          table->lines[row - 1], table->lines[row]);
    }
    if (span == 0) return REFUSE(reading, "it needs two rows that differ in column %zu", along + 1);

    *raster = (Raster){.axis = {axis_even(0, 0, count), axis_even(0, 0, 1)}, .lines = allocate(count, sizeof(size_t))};
    if (!raster_allocate_values(reading, raster)) return false;
    for (size_t i = 0; i < count; i++) {
        size_t row = span < 0 ? count - 1 - i : i;
        raster->axis[0].at[i] = table_at(table, row, along);
        raster->values[i] = table_at(table, row, column);
        raster->lines[i] = table->lines[row];
    }
    statements->format = "profile";
    statements->coordinate_unit = table->columns[along].unit;
    state_values(&table->columns[column], statements);
    return true;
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

static bool is_even(const Axis *axis) {
    for (size_t i = 2; i < axis->count; i++)
        if (fabs((axis->at[i] - axis->at[i - 1]) / (axis->at[1] - axis->at[0]) - 1) > 0.1) return false;
    return true;
}

/* A lattice may lack points, as where an export leaves out the land. They are holes, not gaps to bridge. */
static bool is_lattice(const Raster *raster, size_t points) {
    const Axis *axis = raster->axis;
    double filled = (double)points / (double)axis[0].count / (double)axis[1].count;
    return filled >= 0.8 || (points >= 50 && filled >= 0.1 && is_even(&axis[0]) && is_even(&axis[1]));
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
            return REFUSE(reading, "line %zu gives the point %.10g, %.10g a second value", point->line, point->at[0],
                          point->at[1]);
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

bool xyz_read(Reading *reading, const Table *table, Raster *raster, Scatter *scatter, Statements *statements) {
    size_t axes[2], column = 0;
    bool degrees;
    find_named_axes(table, axes, &degrees);
    if (!table_pick_values(reading, table, axes, 2, &column) || !table_check_column(reading, table, axes[0], false) ||
        !table_check_column(reading, table, axes[1], false) || !table_check_column(reading, table, column, true))
        return false;
    statements->format = "XYZ";
    statements->coordinate_unit = degrees ? unit_named("degrees") : table->columns[axes[0]].unit;
    state_values(&table->columns[column], statements);

    *scatter = (Scatter){allocate(table->rows, sizeof(Point)), table->rows};
    for (size_t row = 0; row < table->rows; row++)
        scatter->points[row] = (Point){{table_at(table, row, axes[0]), table_at(table, row, axes[1])},
                                       table_at(table, row, column),
                                       table->lines[row]};
    *raster = (Raster){.axis = {distinct_coordinates(scatter, 0), distinct_coordinates(scatter, 1)}};
    if (!is_lattice(raster, scatter->count)) {
        raster_free(raster);
        return tidy_scatter(reading, scatter);
    }
    bool filled = fill_lattice(reading, scatter, raster);
    scatter->count = 0;
    return filled;
}

static bool shape_matrix(Reading *reading, const Table *table, const UndGrid *grid, bool has_extent, size_t size[2]) {
    size_t cells[2] = {(size_t)grid->axis[0].cells, grid->dims > 1 ? (size_t)grid->axis[1].cells : 1};
    size_t count = table->rows * table->width;
    bool is_list = table->width == 1 || table->rows == 1;
    size[0] = !is_list ? table->width : count == cells[0] * cells[1] ? cells[0] : count;
    size[1] = !is_list ? table->rows : size[0] < count ? cells[1] : 1;
    if (has_extent || (size[0] == cells[0] && (size[1] == cells[1] || is_list))) return true;
    if (is_list && grid->dims > 1)
        return REFUSE(reading,
                      "it is a list of %zu values, but the grid has %zu by %zu cells; set \"extent\" if it is "
                      "a profile along x",
                      count, cells[0], cells[1]);
    if (size[1] == cells[0] && (size[0] == cells[1] || grid->dims == 1))
        return REFUSE(reading,
                      "it has %zu columns and %zu rows, and the grid %zu cells along x and %zu along y; a row "
                      "must run along x, so transpose it, or set \"extent\" if it is right",
                      size[0], size[1], cells[0], cells[1]);
    reading_note(reading, "Its %zu by %zu values have no coordinates, and were spread over the whole domain.", size[0],
                 size[1]);
    return true;
}

bool matrix_read(Reading *reading, const Table *table, const UndGrid *grid, Raster *raster, Statements *statements) {
    for (size_t column = 0; column < table->width; column++)
        if (!table_check_column(reading, table, column, true)) return false;
    double extent[4] = {grid->axis[0].min, grid->axis[0].max, grid->dims > 1 ? grid->axis[1].min : -1,
                        grid->dims > 1 ? grid->axis[1].max : 1};
    bool has_extent = option_numbers(reading, "extent", 4, extent);
    size_t size[2];
    if (!shape_matrix(reading, table, grid, has_extent, size)) return false;
    if (!has_extent && (option_text(reading, "coordinate_units") || json_object_get(reading->options, "origin")))
        return REFUSE(reading,
                      "a plain matrix has no coordinates; \"origin\" and \"coordinate_units\" need \"extent\"");
    for (size_t axis = 0; axis < 2; axis++) {
        double step = (extent[2 * axis + 1] - extent[2 * axis]) / (double)size[axis];
        if (!(step > 0) && size[axis] > 1)
            return REFUSE(reading, "\"extent\" is [x min, x max, y min, y max], with each min below its max");
        raster->axis[axis] = axis_even(extent[2 * axis] + step / 2, step, size[axis]);
    }
    if (!raster_allocate_values(reading, raster)) return false;
    memcpy(raster->values, table->values, size[0] * size[1] * sizeof(double));
    size_t stride = size[1] > 1 ? size[0] : 1;
    raster->lines = allocate(size[size[1] > 1], sizeof(size_t));
    for (size_t i = 0; i < size[size[1] > 1]; i++)
        raster->lines[i] = table->lines[table->rows == 1 ? 0 : table->width == 1 ? i * stride : i];
    if (option_is(reading, "first_row", "north")) raster_flip_rows(raster);
    statements->format = "plain matrix";
    if (!has_extent) statements->coordinate_unit = unit_named("m");
    if (table->width == 1) state_values(&table->columns[0], statements);
    return true;
}

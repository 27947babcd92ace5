/* Plain matrices. Having no coordinates, they would take any table for a field, so they are questioned closely. */
#include "server/formats/inputs/layouts.h"

#include "server/base/memory.h"

#include <math.h>
#include <string.h>

enum { MOST_COLUMNS_OF_POINTS = 12 };

static bool runs_one_way(const double *values, size_t count, size_t stride) {
    for (size_t i = 1; i < count; i++)
        if (!((values[i * stride] - values[(i - 1) * stride]) * (values[stride] - values[0]) > 0)) return false;
    return true;
}

bool matrix_has_labels(const Table *table) {
    return table->rows >= 4 && table->width >= 4 && !table->has_header && isnan(table->values[0]) &&
           table->columns[0].filled == table->rows - 1 && runs_one_way(table->values + 1, table->width - 1, 1) &&
           runs_one_way(table->values + table->width, table->rows - 1, table->width);
}

/* Neighbouring columns of a field are alike. Those of a list of points are different quantities. */
static bool has_unlike_columns(const Table *table) {
    Range range = values_range(table->values, table->rows * table->width, 1);
    for (size_t column = 1; column < 4; column++) {
        double difference = 0;
        for (size_t row = 0; row < table->rows; row++)
            difference += fabs(table_at(table, row, column) - table_at(table, row, column - 1));
        if (difference > 0.25 * (range.max - range.min) * (double)table->rows) return true;
    }
    return false;
}

static bool looks_like_points(const Table *table, const UndGrid *grid, const size_t cells[2]) {
    if (table->width < 4 || table->width > MOST_COLUMNS_OF_POINTS || table->is_unwrapped) return false;
    bool has_grids_shape = table->width == cells[0] && table->rows == cells[1];
    for (size_t x = 0; x < 2 && grid->dims > 1; x++)
        if (column_spans(table, x, &grid->axis[0]) && column_spans(table, x + 1, &grid->axis[1]) &&
            has_unlike_columns(table) && (!has_grids_shape || table->has_header))
            return true;
    double length = (double)table->rows / (double)table->width;
    return !has_grids_shape && (table->has_header || (length > 2 && length > 2 * (double)cells[1] / (double)cells[0]));
}

static bool differs_slightly(size_t count, size_t wanted) {
    return count != wanted && fabs((double)count - (double)wanted) <= fmax(1, (double)wanted / 20);
}

/* For a table that is not simply of the grid's shape, and that the user has not called a matrix. */
static bool check_is_matrix(Reading *reading, const Table *table, const UndGrid *grid, const size_t size[2],
                            const size_t cells[2]) {
    const char *remedy = "set \"format\" to \"matrix\" to spread it over the domain";
    if (table->numeric_titles >= 3 && (size[0] != cells[0] || size[1] != cells[1]))
        return REFUSE(reading,
                      "the %zu lines of numbers above line %zu look like the header of a format that is not read; "
                      "convert the file, or give the grid's edges as \"extent\", with \"first_row\"",
                      table->numeric_titles, table->lines[0]);
    if (size[0] != cells[0] && size[0] * size[1] == cells[0] * cells[1])
        return REFUSE(reading,
                      "its %zu lines of %zu values hold one value for each cell, so its rows may be wrapped; set "
                      "\"row_length\" to %zu if they are, or %s",
                      size[1], size[0], cells[0], remedy);
    if (looks_like_points(table, grid, cells))
        return REFUSE(
            reading,
            "its %zu rows of %zu columns look like a list of points, not a matrix; set \"column\" to the "
            "one with the values and \"format\" to \"xyz\" or \"profile\", set \"row_length\" if its rows are "
            "wrapped, or %s",
            table->rows, table->width, remedy);
    for (int axis = 0; axis < 2 && grid->dims > 1; axis++)
        if (size[1 - axis] == cells[1 - axis] && differs_slightly(size[axis], cells[axis]))
            return REFUSE(reading,
                          "it has %zu %ss, but the grid has %zu cells along %c, so a %s seems to be %s; mend the file, "
                          "give \"extent\", or %s",
                          size[axis], axis ? "row" : "column", cells[axis], "xy"[axis], axis ? "row" : "column",
                          size[axis] < cells[axis] ? "missing" : "extra", remedy);
    return true;
}

static bool shape_matrix(Reading *reading, const Table *table, const UndGrid *grid, bool has_extent, size_t size[2]) {
    size_t cells[2] = {(size_t)grid->axis[0].cells, grid->dims > 1 ? (size_t)grid->axis[1].cells : 1};
    size_t count = table->rows * table->width;
    bool is_list = table->width == 1 || table->rows == 1;
    size[0] = !is_list ? table->width : count == cells[0] * cells[1] ? cells[0] : count;
    size[1] = !is_list ? table->rows : size[0] < count ? cells[1] : 1;
    if (has_extent || (is_list && size[0] == cells[0])) return true;
    if (is_list && grid->dims > 1)
        return REFUSE(reading,
                      "it is a list of %zu values, but the grid has %zu by %zu cells; set \"extent\" if it is "
                      "a profile along x",
                      count, cells[0], cells[1]);
    bool fits = size[0] == cells[0] && size[1] == cells[1];
    if (!fits && size[1] == cells[0] && (size[0] == cells[1] || grid->dims == 1))
        return REFUSE(reading,
                      "it has %zu columns and %zu rows, and the grid %zu cells along x and %zu along y; a row "
                      "must run along x, so transpose it, or set \"extent\" if it is right",
                      size[0], size[1], cells[0], cells[1]);
    if (!is_list && !option_is(reading, "format", "matrix") && !check_is_matrix(reading, table, grid, size, cells))
        return false;
    if (!fits)
        reading_note(reading, "Its %zu by %zu values have no coordinates, and were spread over the whole domain.",
                     size[0], size[1]);
    return true;
}

static bool read_bare(Reading *reading, const Table *table, const UndGrid *grid, Raster *raster,
                      Statements *statements) {
    double extent[4] = {grid->axis[0].min, grid->axis[0].max, grid->dims > 1 ? grid->axis[1].min : -1,
                        grid->dims > 1 ? grid->axis[1].max : 1};
    bool has_extent = option_numbers(reading, "extent", 4, extent);
    size_t size[2];
    if (!shape_matrix(reading, table, grid, has_extent, size)) return false;
    if (!has_extent &&
        (option_given(reading, "coordinate_units") || option_given(reading, "origin") || option_given(reading, "crs")))
        return REFUSE(
            reading, "a plain matrix has no coordinates; \"origin\", \"crs\" and \"coordinate_units\" need \"extent\"");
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
    statements->lacks_coordinates = !has_extent;
    if (table->width == 1) state_values(&table->columns[0], statements);
    return true;
}

static bool counts_from_zero(const Axis *axis) {
    for (size_t i = 0; i < axis->count; i++)
        if (axis->at[i] != (double)i) return false;
    return true;
}

/* A spreadsheet has x along the top and y down the side, where pandas writes the numbers of the columns and rows. */
static bool read_labelled(Reading *reading, const Table *table, const UndGrid *grid, Raster *raster,
                          Statements *statements) {
    size_t size[2] = {table->width - 1, table->rows - 1}, stride[2] = {1, table->width};
    bool falls[2];
    for (int axis = 0; axis < 2; axis++) {
        falls[axis] = table->values[2 * stride[axis]] < table->values[stride[axis]];
        raster->axis[axis] = axis_even(0, 0, size[axis]);
        for (size_t i = 0; i < size[axis]; i++)
            raster->axis[axis].at[i] = table->values[(falls[axis] ? size[axis] - i : i + 1) * stride[axis]];
        axis_reach_half_a_step(&raster->axis[axis]);
    }
    if (!raster_allocate_values(reading, raster)) return false;
    for (size_t j = 0; j < size[1]; j++)
        for (size_t i = 0; i < size[0]; i++)
            raster->values[j * size[0] + i] =
                table_at(table, falls[1] ? size[1] - j : j + 1, falls[0] ? size[0] - i : i + 1);
    if (!option_given(reading, "extent") &&
        (!counts_from_zero(&raster->axis[0]) || !counts_from_zero(&raster->axis[1]))) {
        reading_note(reading, "Its first row was taken as x, and its first column as y.");
        return true;
    }
    reading_note(reading, "Its first row and column only label the others, and were left out.");
    Raster inner = *raster;
    *raster = (Raster){0};
    Table bare = {.rows = size[1],
                  .width = size[0],
                  .columns = table->columns + 1,
                  .values = inner.values,
                  .lines = table->lines + 1};
    bool done = read_bare(reading, &bare, grid, raster, statements);
    raster_free(&inner);
    return done;
}

bool matrix_read(Reading *reading, const Table *table, const UndGrid *grid, Raster *raster, Statements *statements) {
    for (size_t column = 0; column < table->width; column++)
        if (!table_check_column(reading, table, column, true)) return false;
    statements->format = "plain matrix";
    reading->working_bytes += 2.0 * sizeof(double) * (double)(table->rows * table->width);
    return (matrix_has_labels(table) ? read_labelled : read_bare)(reading, table, grid, raster, statements);
}

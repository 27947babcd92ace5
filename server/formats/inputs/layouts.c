#include "server/formats/inputs/layouts.h"

#include <math.h>

static bool never_repeats_or_turns(const Table *table, size_t column) {
    double first_step = table->rows > 1 ? table_at(table, 1, column) - table_at(table, 0, column) : 0;
    for (size_t row = 2; row < table->rows; row++)
        if (!((table_at(table, row, column) - table_at(table, row - 1, column)) * first_step > 0)) return false;
    return true;
}

static bool turns_back(const Table *table, size_t column) {
    bool rises = false, falls = false;
    for (size_t row = 1; row < table->rows; row++) {
        rises |= table_at(table, row, column) > table_at(table, row - 1, column);
        falls |= table_at(table, row, column) < table_at(table, row - 1, column);
    }
    return rises && falls;
}

/* The rows of a table that "column" picks values from are points, if they fit no single line across the domain. */
static bool picks_from_points(const Reading *reading, const Table *table, const UndGrid *grid) {
    return grid && grid->dims > 1 && option_number(reading, "column", 3) >= 3 &&
           (turns_back(table, 0) || column_spans(table, 1, &grid->axis[1]));
}

Layout layout_of(const Reading *reading, const Table *table, const UndGrid *grid) {
    int dims = grid ? grid->dims : 0;
    bool picks_column = option_given(reading, "column");
    if (option_is(reading, "format", "profile")) return LAYOUT_PROFILE;
    if (option_is(reading, "format", "xyz") || option_given(reading, "y_column")) return LAYOUT_XYZ;
    if (option_is(reading, "format", "matrix") || option_given(reading, "extent") || table->is_unwrapped ||
        matrix_has_labels(table))
        return LAYOUT_MATRIX;
    if (option_given(reading, "x_column")) return dims > 1 && xyz_names_axes(table) ? LAYOUT_XYZ : LAYOUT_PROFILE;
    bool names_axis = table_find(table, " x r t time distance ") >= 0;
    if ((table->width == 1 && !names_axis) || (table->rows == 1 && !table->has_header)) return LAYOUT_MATRIX;
    if (table->width <= 2) return LAYOUT_PROFILE;
    bool runs_one_way = never_repeats_or_turns(table, 0), along_a_line = dims < 2 && runs_one_way;
    if (xyz_names_axes(table)) return along_a_line && dims == 1 ? LAYOUT_PROFILE : LAYOUT_XYZ;
    if (picks_column && !names_axis && picks_from_points(reading, table, grid)) return LAYOUT_XYZ;
    if (table->width == 3) return along_a_line || (picks_column && runs_one_way) ? LAYOUT_PROFILE : LAYOUT_XYZ;
    /* A title can have as many words as a matrix has columns, so a header alone decides nothing. */
    return picks_column || names_axis || (along_a_line && table->has_header) ? LAYOUT_PROFILE : LAYOUT_MATRIX;
}

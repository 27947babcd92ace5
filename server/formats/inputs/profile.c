/* Values along one line, or in time. */
#include "server/formats/inputs/layouts.h"

#include "server/base/memory.h"

#include <math.h>

/* A position may come twice, which makes a step. Many more rows than positions mean that the column is not the
 * whole position: it is a date without its time of day, or x without y. */
static bool check_positions(Reading *reading, const Table *table, size_t along, bool are_times) {
    const char *hint = are_times
                           ? "it was taken as the time, and \"time_column\" picks another, or several"
                           : "it was taken as x, and \"x_column\" picks another; for points, set \"format\" to \"xyz\"";
    double span = table_at(table, table->rows - 1, along) - table_at(table, 0, along);
    size_t distinct = 1;
    for (size_t row = 1; row < table->rows; row++) {
        double here = table_at(table, row, along), before = table_at(table, row - 1, along);
        if (span < 0 ? here > before : here < before)
            return REFUSE(reading, "column %zu must run one way, but turns back between lines %zu and %zu; %s",
                          along + 1, table->lines[row - 1], table->lines[row], hint);
        distinct += here != before;
    }
    if (span == 0) return REFUSE(reading, "it needs two rows that differ in column %zu; %s", along + 1, hint);
    if (table->rows > 2 * distinct || (table->columns[along].has_days && 2 * table->rows > 3 * distinct))
        return REFUSE(reading, "its %zu rows have only %zu different values in column %zu; %s", table->rows, distinct,
                      along + 1, hint);
    return true;
}

bool profile_from_columns(Reading *reading, const Table *table, size_t along, size_t column, bool are_times,
                          Raster *raster, Statements *statements) {
    size_t count = table->rows;
    if (!table_check_column(reading, table, column, true) || !check_positions(reading, table, along, are_times))
        return false;
    bool falls = table_at(table, count - 1, along) < table_at(table, 0, along);
    *raster = (Raster){.axis = {axis_even(0, 0, count), axis_even(0, 0, 1)}, .lines = allocate(count, sizeof(size_t))};
    if (!raster_allocate_values(reading, raster)) return false;
    for (size_t i = 0; i < count; i++) {
        size_t row = falls ? count - 1 - i : i;
        raster->axis[0].at[i] = table_at(table, row, along);
        raster->values[i] = table_at(table, row, column);
        raster->lines[i] = table->lines[row];
    }
    statements->format = "profile";
    state_coordinates(&table->columns[along], statements);
    state_values(&table->columns[column], statements);
    return true;
}

bool profile_read(Reading *reading, const Table *table, Raster *raster, Statements *statements) {
    const json_t *choice = json_object_get(reading->options, "x_column");
    long named = table_find(table, PROFILE_LABELS);
    size_t along = named < 0 ? 0 : (size_t)named, column;
    return (!choice || table_choose(reading, table, "x_column", choice, &along)) &&
           table_check_column(reading, table, along, false) && table_pick_values(reading, table, &along, 1, &column) &&
           profile_from_columns(reading, table, along, column, false, raster, statements);
}

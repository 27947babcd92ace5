#include "server/formats/inputs/series.h"

#include "server/formats/inputs/layouts.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/values.h"

#include <math.h>

static size_t find_times(const Table *table) {
    for (size_t column = 0; column < table->width; column++)
        if (table->columns[column].has_dates) return column;
    long named = table_find(table, " t time ");
    return named < 0 ? 0 : (size_t)named;
}

static bool convert_times(Reading *reading, const Column *column, Axis *times) {
    double factor = 1, start = column->has_dates ? times->at[0] : 0;
    if (column->has_dates)
        reading_note(reading, "Its dates became seconds after the earliest.");
    else if (!unit_factor(reading, "time_units", column->unit, QUANTITY_TIME, &factor))
        return false;
    double offset = option_number(reading, "time_offset", 0);
    for (size_t i = 0; i < times->count; i++) times->at[i] = (times->at[i] - start) * factor + offset;
    return true;
}

static bool read_table(Reading *reading, const Table *table, Quantity quantity, Raster *series) {
    Statements statements = {0};
    size_t times = find_times(table);
    if (!profile_read(reading, table, times, series, &statements)) return false;
    statements.named_depth = false; /* of the water at a gauge, which does grow upwards */
    if (!convert_times(reading, &table->columns[times], &series->axis[0]) ||
        !values_convert(reading, &statements, quantity, series->values, table->rows))
        return false;
    Range range = values_range(series->values, table->rows, 1);
    if (range.holes)
        return REFUSE(reading,
                      "line %zu has a hole (no value)%s; fill it in, or remove the row to interpolate across it",
                      series->lines[range.first_hole], range.holes > 1 ? ", and more follow" : "");
    if (quantity == QUANTITY_LENGTH && range.min < range.max && fmax(range.min, -range.max) > range.max - range.min)
        reading_note(reading,
                     "It stays between %.4g and %.4g m, but waves are measured from still water. If it is a "
                     "level above the floor, set \"offset\".",
                     range.min, range.max);
    return true;
}

bool series_read(Reading *reading, const char *path, Quantity quantity, Raster *series) {
    Source source;
    bool done = source_open(reading, path, &source, NULL) &&
                (source.is_table ? read_table(reading, &source.table, quantity, series)
                                 : REFUSE(reading, "it is a grid (%s), but a table of times and values is needed",
                                          source.statements.format));
    source_close(&source);
    return done;
}

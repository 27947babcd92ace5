#include "server/formats/inputs/series.h"

#include "server/formats/inputs/layouts.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/times.h"
#include "server/formats/inputs/values.h"

#include <math.h>

static bool close_gaps(Reading *reading, Raster *series) {
    Axis *times = &series->axis[0];
    Range range = values_range(series->values, times->count, 1);
    if (range.holes == 0) return true;
    if (!option_is(reading, "gaps", "interpolate") || times->count - range.holes < 2)
        return REFUSE(reading, "line %zu has a hole (no value)%s; fill it in, or set \"gaps\" to \"interpolate\"",
                      series->lines[range.first_hole], range.holes > 1 ? ", and more follow" : "");
    size_t kept = 0;
    for (size_t i = 0; i < times->count; i++) {
        if (isnan(series->values[i])) continue;
        times->at[kept] = times->at[i];
        series->values[kept++] = series->values[i];
    }
    times->count = kept;
    reading_note(reading, "Rows with no value were left out: %zu.", range.holes);
    return true;
}

static bool read_table(Reading *reading, Table *table, Quantity quantity, Raster *series) {
    Statements statements = {0};
    Screen screen = screen_start(reading);
    TimeColumns times;
    size_t column;
    if (quantity == QUANTITY_LENGTH)
        reading->usual_labels = " eta elevation surface level water_level sea_level height prediction pred ";
    if (!times_gather(reading, table, &times) ||
        !table_pick_values(reading, table, times.columns, times.count, &column) ||
        !profile_from_columns(reading, table, times.columns[0], column, true, series, &statements))
        return false;
    statements.named_depth = false; /* of the water at a gauge, which does grow upwards */
    screen_values(&screen, series->values, table->rows);
    return times_convert(reading, table, &times, series->axis[0].at, table->rows) &&
           values_convert(reading, &statements, quantity, &screen, series->values, table->rows) &&
           close_gaps(reading, series);
}

bool series_read(Reading *reading, const char *path, Quantity quantity, Raster *series) {
    Source source;
    bool done = source_open(reading, path, &source, (Opening){0}) &&
                (source.is_table ? read_table(reading, &source.table, quantity, series)
                                 : REFUSE(reading, "it is a grid (%s), but a table of times and values is needed",
                                          source.statements.format));
    source_close(&source);
    return done;
}

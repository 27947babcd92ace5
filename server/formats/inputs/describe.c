/* What a file holds, as JSON, before any job uses it. */
#include "server/formats/inputs/inputs.h"

#include "server/base/json.h"
#include "server/base/memory.h"
#include "server/formats/inputs/describe_map.h"
#include "server/formats/inputs/layouts.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/spectrum.h"
#include "server/formats/inputs/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A larger grid is described by its axes alone. */
enum { MOST_COLUMNS = 64, MOST_SCANNED_POINTS = 1 << 26 };

static json_t *unit_json(const Unit *unit) { return json_text(unit ? unit->name : NULL); }

static void add_place(json_t *answer, Buffer *summary, Extent extent, const size_t points[2], Range range,
                      const Source *source) {
    const Statements *statements = &source->statements;
    const Unit *unit = statements->coordinate_unit;
    bool degrees = unit && unit->quantity == QUANTITY_ANGLE;
    for (int axis = 0; axis < 2; axis++) {
        json_object_set_new(answer, axis ? "y" : "x",
                            json_pack("{sososI}", "min", json_finite(extent.low[axis]), "max",
                                      json_finite(extent.high[axis]), "points", (json_int_t)points[axis]));
        if (isfinite(extent.low[axis]))
            buffer_printf(summary, ", %s from %.8g to %.8g",
                          degrees ? axis ? "latitude" : "longitude"
                          : axis  ? "y"
                                  : "x",
                          extent.low[axis], extent.high[axis]);
    }
    json_object_set_new(answer, "degrees", unit ? json_boolean(degrees) : json_null());
    json_object_set_new(answer, "values",
                        json_pack("{sososIso}", "min", json_finite(range.min), "max", json_finite(range.max), "holes",
                                  (json_int_t)range.holes, "units", unit_json(statements->value_unit)));
    if (!isnan(range.min)) buffer_printf(summary, ", values from %.6g to %.6g", range.min, range.max);
    if (!isnan(range.min) && statements->value_unit) buffer_printf(summary, " %s", statements->value_unit->name);
    if (range.holes) buffer_printf(summary, ", %zu hole%s", range.holes, range.holes == 1 ? "" : "s");
    bool is_scatter = !source->raster.axis[0].count;
    double side = sqrt((double)points[0]);
    describe_map(answer, summary, source, extent, is_scatter ? side : (double)points[0],
                 is_scatter ? side : (double)points[1]);
}

/* Of its last level. */
static bool scan_values(Reading *reading, const Source *source, Range *range) {
    size_t columns = source->raster.axis[0].count, band = columns < WINDOW_POINTS ? WINDOW_POINTS / columns : 1;
    *range = (Range){.min = NAN, .max = NAN};
    if (raster_size(&source->raster) > MOST_SCANNED_POINTS) return true;
    double *values = allocate(columns * band, sizeof *values);
    bool done = true;
    for (size_t end = source->raster.axis[1].count, first; done && end > 0; end = first) {
        first = end > band ? end - band : 0;
        Window window = {{0, first}, {columns, end - first}, source->times.count ? source->times.count - 1 : 0};
        done = source_read(reading, source, &window, values);
        Range part = values_range(values, columns * window.count[1], 1);
        *range = (Range){fmin(range->min, part.min), fmax(range->max, part.max), .holes = range->holes + part.holes};
    }
    free(values);
    return done;
}

static bool describe_raster(Reading *reading, const Source *source, json_t *answer, Buffer *summary) {
    const Raster *raster = &source->raster;
    Range range;
    if (!scan_values(reading, source, &range)) return false;
    size_t points[2] = {raster->axis[0].count, raster->axis[1].count};
    json_object_set_new(answer, "kind", json_string("grid"));
    json_object_set_new(answer, "format", json_string(source->statements.format));
    buffer_printf(summary, "%s of %zu by %zu points", source->statements.format, points[0], points[1]);
    add_place(answer, summary, raster_extent(raster), points, range, source);
    return true;
}

/* Fails where a job would need options to read the table as XYZ, which is then described as a table. */
static bool describe_xyz(Source *source, json_t *answer, Buffer *summary) {
    Reading trial = {.usual_labels = BED_LABELS};
    Scatter scatter = {0};
    bool done = xyz_read(&trial, &source->table, false, &source->raster, &scatter, &source->statements);
    if (done && scatter.count) {
        json_object_set_new(answer, "kind", json_string("points"));
        json_object_set_new(answer, "format", json_string("XYZ"));
        buffer_printf(summary, "XYZ of %zu scattered points", scatter.count);
        Range range = {.min = NAN, .max = NAN};
        for (size_t i = 0; i < scatter.count; i++) {
            range.min = fmin(range.min, scatter.points[i].value);
            range.max = fmax(range.max, scatter.points[i].value);
        }
        add_place(answer, summary, scatter_extent(&scatter), (size_t[]){scatter.count, scatter.count}, range, source);
    } else if (done) {
        describe_raster(&trial, source, answer, summary);
    }
    free(scatter.points);
    buffer_free(&trial.notes);
    return done;
}

/* With `most_rows`, the column's numbers too, and then all of it is in SI units. */
static json_t *describe_column(const Table *table, size_t index, size_t most_rows) {
    const Column *column = &table->columns[index];
    Range range = values_range(table->values + index, table->rows, table->width);
    bool converts = most_rows && column->unit && !column->has_dates;
    double factor = converts ? column->unit->size : 1, start = column->has_dates ? range.min : 0;
    const char *name = converts ? column->label.text : column->name.text;
    json_t *units = column->has_dates ? json_string("s")
                    : converts        ? json_text(unit_si_name(column->unit->quantity))
                                      : unit_json(column->unit);
    json_t *answer =
        json_pack("{sosososo}", "name", json_text(*name ? name : NULL), "units", units, "min",
                  json_finite((range.min - start) * factor), "max", json_finite((range.max - start) * factor));
    if (!most_rows) return answer;
    json_t *values = json_array();
    for (size_t row = 0, step = 1 + (table->rows - 1) / most_rows; row < table->rows; row += step)
        json_array_append_new(values, json_finite((table_at(table, row, index) - start) * factor));
    json_object_set_new(answer, "values", values);
    return answer;
}

static void describe_profile(const Table *table, json_t *answer) {
    long named = table_find(table, PROFILE_LABELS);
    size_t along = named < 0 ? 0 : (size_t)named;
    const Column *column = &table->columns[along];
    Range range = values_range(table->values + along, table->rows, table->width);
    if (column->has_dates || column_is_labelled(column, " t time ") || !(range.max > range.min) ||
        (column->unit && column->unit->quantity != QUANTITY_LENGTH))
        return;
    double metres = column->unit ? column->unit->size : 1;
    json_object_set_new(answer, "grid",
                        json_pack("{so}", "x", axis_json(range.min * metres, range.max * metres, (double)table->rows)));
}

static bool describe_table(Reading *reading, Source *source, size_t most_rows, json_t *answer, Buffer *summary) {
    const Table *table = &source->table;
    json_t *columns = json_array();
    json_object_set_new(answer, "rows", json_integer((json_int_t)table->rows));
    json_object_set_new(answer, "column_count", json_integer((json_int_t)table->width));
    json_object_set_new(answer, "columns", columns);
    size_t usable = 0;
    for (size_t i = 0; i < table->width; i++) {
        if (i < MOST_COLUMNS) json_array_append_new(columns, describe_column(table, i, most_rows));
        if (table_check_column(reading, table, i, true))
            usable++;
        else if (i - usable < 3)
            reading_note(reading, "A job cannot use this column: %.400s.", reading->error.message);
    }
    if (usable == 0) return false;
    Layout layout = layout_of(reading, table, NULL);
    if (layout == LAYOUT_XYZ && describe_xyz(source, answer, summary)) return true;
    if (layout == LAYOUT_PROFILE) describe_profile(table, answer);
    json_object_set_new(answer, "kind", json_string("table"));
    json_object_set_new(answer, "format", json_string(layout == LAYOUT_MATRIX ? "plain matrix" : "table"));
    buffer_printf(summary, "%s of %zu rows and %zu columns", layout == LAYOUT_MATRIX ? "Plain matrix" : "Table",
                  table->rows, table->width);
    for (size_t i = 0; table->has_header && layout != LAYOUT_MATRIX && i < table->width && i <= 8; i++)
        buffer_printf(summary, "%s%s", i ? ", " : ": ", i < 8 ? table->columns[i].name.text : "...");
    return true;
}

/* Only one in a wave model's own format; others are tables. */
static json_t *describe_spectrum(const char *path) {
    Reading reading = {0};
    Spectrum spectrum = {0};
    json_t *answer = NULL;
    if (spectrum_read(&reading, path, true, &spectrum)) {
        char *summary = format_text("%s with Hm0 = %.3g m and a peak period of %.3g s.", spectrum.format,
                                    4 * sqrt(spectrum_variance(&spectrum)), und_peak_period(&spectrum.sea));
        answer = json_pack("{sssssss[]}", "kind", "spectrum", "format", spectrum.format, "summary", summary, "notes");
        free(summary);
    }
    spectrum_free(&spectrum);
    buffer_free(&reading.notes);
    return answer;
}

json_t *input_table(const char *path, size_t most_rows, Error *error) {
    Reading reading = {0};
    Source source;
    Buffer summary = {0};
    json_t *answer = json_object(), *variables = json_array(), *notes = json_array();
    bool done = source_open(&reading, path, &source, (Opening){.variables = variables}) &&
                (source.is_table ? describe_table(&reading, &source, most_rows, answer, &summary)
                 : most_rows     ? REFUSE(&reading, "it is a grid (%s), not a table", source.statements.format)
                                 : describe_raster(&reading, &source, answer, &summary));
    if (done) {
        buffer_add_text(&summary, ".");
        json_object_set_new(answer, "summary", json_text(summary.data));
        if (json_array_size(variables)) json_object_set(answer, "variables", variables);
        for (char *next = reading.notes.data, *note; (note = strsep(&next, "\n")) && *note;)
            json_array_append_new(notes, json_text(note));
        json_object_set(answer, "notes", notes);
    } else {
        error_set(error, reading.error.kind, "The file cannot be read: %s", reading.error.message);
        json_decref(answer);
    }
    json_decref(variables);
    json_decref(notes);
    buffer_free(&summary);
    buffer_free(&reading.notes);
    source_close(&source);
    return done ? answer : NULL;
}

json_t *input_describe(const char *path, Error *error) {
    json_t *answer = input_table(path, 0, error);
    const char *kind = json_string_value(json_object_get(answer, "kind"));
    json_t *spectrum = !kind || strcmp(kind, "grid") != 0 ? describe_spectrum(path) : NULL;
    if (spectrum) json_decref(answer);
    return spectrum ? spectrum : answer;
}

/* What a file holds, as JSON, before any job uses it. */
#include "server/formats/inputs/inputs.h"

#include "server/base/json.h"
#include "server/formats/inputs/layouts.h"
#include "server/formats/inputs/source.h"
#include "server/formats/inputs/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A larger NetCDF grid is described by its axes alone. */
enum { MOST_COLUMNS = 64, MOST_SCANNED_POINTS = 1 << 25 };

static json_t *unit_json(const Unit *unit) { return json_text(unit ? unit->name : NULL); }

static void add_place(json_t *answer, Buffer *summary, Extent extent, const size_t points[2], Range range,
                      const Statements *statements) {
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
}

static void describe_raster(const Source *source, json_t *answer, Buffer *summary) {
    const Raster *raster = &source->raster;
    size_t points[2] = {raster->axis[0].count, raster->axis[1].count};
    json_object_set_new(answer, "kind", json_string("grid"));
    json_object_set_new(answer, "format", json_string(source->statements.format));
    buffer_printf(summary, "%s of %zu by %zu points", source->statements.format, points[0], points[1]);
    add_place(answer, summary, raster_extent(raster), points,
              values_range(raster->values, raster->values ? points[0] * points[1] : 0, 1), &source->statements);
}

/* Fails where a job would need options to read the table as XYZ, which is then described as a table. */
static bool describe_xyz(Source *source, json_t *answer, Buffer *summary) {
    Reading trial = {0};
    Scatter scatter = {0};
    bool done = xyz_read(&trial, &source->table, &source->raster, &scatter, &source->statements);
    if (done && scatter.count) {
        json_object_set_new(answer, "kind", json_string("points"));
        json_object_set_new(answer, "format", json_string("XYZ"));
        buffer_printf(summary, "XYZ of %zu scattered points", scatter.count);
        Range range = {.min = NAN, .max = NAN};
        for (size_t i = 0; i < scatter.count; i++) {
            range.min = fmin(range.min, scatter.points[i].value);
            range.max = fmax(range.max, scatter.points[i].value);
        }
        add_place(answer, summary, scatter_extent(&scatter), (size_t[]){scatter.count, scatter.count}, range,
                  &source->statements);
    } else if (done) {
        describe_raster(source, answer, summary);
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
    Layout layout = layout_of(reading, table, 0);
    if (layout == LAYOUT_XYZ && describe_xyz(source, answer, summary)) return true;
    json_object_set_new(answer, "kind", json_string("table"));
    json_object_set_new(answer, "format", json_string(layout == LAYOUT_MATRIX ? "plain matrix" : "table"));
    buffer_printf(summary, "%s of %zu rows and %zu columns", layout == LAYOUT_MATRIX ? "Plain matrix" : "Table",
                  table->rows, table->width);
    for (size_t i = 0; table->has_header && layout != LAYOUT_MATRIX && i < table->width && i <= 8; i++)
        buffer_printf(summary, "%s%s", i ? ", " : ": ", i < 8 ? table->columns[i].name.text : "...");
    return true;
}

static bool describe_grid(Reading *reading, Source *source, json_t *answer, Buffer *summary) {
    Raster *raster = &source->raster;
    if (source->netcdf && raster->axis[0].count * raster->axis[1].count <= MOST_SCANNED_POINTS &&
        !netcdf_grid_read(reading, source->netcdf, (size_t[]){0, 0}, raster))
        return false;
    describe_raster(source, answer, summary);
    return true;
}

json_t *input_table(const char *path, size_t most_rows, Error *error) {
    Reading reading = {0};
    Source source;
    Buffer summary = {0};
    json_t *answer = json_object(), *variables = json_array(), *notes = json_array();
    bool done = source_open(&reading, path, &source, variables) &&
                (source.is_table ? describe_table(&reading, &source, most_rows, answer, &summary)
                 : most_rows     ? REFUSE(&reading, "it is a grid (%s), not a table", source.statements.format)
                                 : describe_grid(&reading, &source, answer, &summary));
    if (done) {
        buffer_add_text(&summary, ".");
        json_object_set_new(answer, "summary", json_text(summary.data));
        if (source.netcdf) json_object_set(answer, "variables", variables);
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

json_t *input_describe(const char *path, Error *error) { return input_table(path, 0, error); }

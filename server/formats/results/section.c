#include "server/formats/results/display.h"

#include "server/base/csv.h"
#include "server/base/memory.h"
#include "server/formats/results/reader.h"

#include <stdlib.h>

enum { MOST_POINTS = 200000, POSITION_DIGITS = 12 };

typedef struct {
    double from[3], to[3];
    int points;
} Line;

static bool choose_line(const UndGrid *grid, const SectionRequest *request, Line *line, Error *error) {
    *line = (Line){0};
    double cells = 0;
    for (int i = 0; i < grid->dims; i++) {
        const UndAxis *axis = &grid->axis[i];
        double middle = (axis->min + axis->max) / 2;
        line->from[i] = request->has_line ? request->from[i] : i == 0 ? cell_centre(axis, 0) : middle;
        line->to[i] = request->has_line ? request->to[i] : i == 0 ? cell_centre(axis, axis->cells - 1) : middle;
        cells = hypot(cells, (line->to[i] - line->from[i]) / cell_width(axis));
    }
    if (!isfinite(cells)) return FAIL(error, ERROR_BAD_INPUT, "the ends of a section must be finite");
    if (request->points < 0 || request->points > MOST_POINTS)
        return FAIL(error, ERROR_BAD_INPUT, "a section has 1 to %d points, not %d", MOST_POINTS, request->points);
    line->points = request->points ? request->points : (int)fmin(ceil(cells - 1e-6) + 1, MOST_POINTS);
    return true;
}

/* Returns whether point `index` is in the domain. */
static bool locate(const UndGrid *grid, const Line *line, int index, double position[3]) {
    bool inside = true;
    for (int i = 0; i < grid->dims; i++) {
        double margin = 1e-6 * cell_width(&grid->axis[i]);
        position[i] = line->from[i] + (index ? (line->to[i] - line->from[i]) * index / (line->points - 1) : 0);
        inside &= position[i] >= grid->axis[i].min - margin && position[i] <= grid->axis[i].max + margin;
    }
    return inside;
}

/* Linear between cell centres, and constant over the half cell at an edge. */
static bool interpolate(Reader *reader, const StoredField *field, int64_t frame, const double position[3],
                        double *value, Error *error) {
    const UndGrid *grid = &reader_catalogue(reader)->grid;
    Lattice cells = lattice_of((UndBox){.count = {1, 1, 1}});
    double weight[3] = {0}, corners[8] = {0};
    for (int i = 0; i < grid->dims; i++) {
        const UndAxis *axis = &grid->axis[i];
        double index = fmin(fmax((position[i] - axis->min) / cell_width(axis) - 0.5, 0), (double)(axis->cells - 1));
        if (fabs(index - round(index)) < 1e-9) index = round(index);
        cells.box.first[i] = (int64_t)index;
        weight[i] = index - floor(index);
        cells.box.count[i] = weight[i] > 0 ? 2 : 1;
    }
    if (!reader_read(reader, &field->array, frame, &cells, corners, error)) return false;
    int64_t count = box_cells(&cells.box);
    for (int i = 0; i < 3; i++) {
        if (cells.box.count[i] == 1) continue;
        count /= 2;
        for (int64_t j = 0; j < count; j++)
            corners[j] = corners[2 * j] + weight[i] * (corners[2 * j + 1] - corners[2 * j]);
    }
    *value = corners[0];
    return true;
}

/* `values` holds each field's points in turn. Points outside the domain are left out. */
static bool add_rows(const UndGrid *grid, const Line *line, const FieldList *fields, const double *values, Buffer *csv,
                     Error *error) {
    buffer_add_text(csv, "distance");
    for (int i = 0; i < grid->dims; i++) buffer_printf(csv, ",%s", axis_name(i));
    for (int i = 0; i < fields->count; i++) buffer_printf(csv, ",%s", fields->field[i]->array.name);
    buffer_add_text(csv, "\n");
    size_t header_end = csv->size;
    for (int point = 0; point < line->points; point++) {
        double position[3], distance = 0;
        if (!locate(grid, line, point, position)) continue;
        for (int i = 0; i < grid->dims; i++) distance = hypot(distance, position[i] - line->from[i]);
        csv_add_digits(csv, distance, POSITION_DIGITS);
        for (int i = 0; i < grid->dims; i++) {
            buffer_add_text(csv, ",");
            csv_add_digits(csv, position[i], POSITION_DIGITS);
        }
        for (int i = 0; i < fields->count; i++) {
            buffer_add_text(csv, ",");
            csv_add_stored(csv, values[i * line->points + point], fields->field[i]->array.value_bytes);
        }
        buffer_add_text(csv, "\n");
    }
    return csv->size > header_end || FAIL(error, ERROR_BAD_INPUT, "the section lies outside the domain");
}

bool display_section(const char *folder, const SectionRequest *request, Buffer *csv, Error *error) {
    Reader *reader = reader_open(folder, error);
    if (!reader) return false;
    const UndGrid *grid = &reader_catalogue(reader)->grid;
    int64_t frame = request->frame;
    FieldList fields;
    Line line;
    bool ok = reader_find_frame(reader, &frame, error) && reader_find_fields(reader, request->fields, &fields, error) &&
              choose_line(grid, request, &line, error);
    double *values = ok ? allocate((size_t)fields.count * line.points, sizeof *values) : NULL, position[3] = {0};
    for (int i = 0; ok && i < fields.count; i++) /* a field at a time, so that its chunks stay cached */
        for (int point = 0; ok && point < line.points; point++)
            if (locate(grid, &line, point, position))
                ok = interpolate(reader, fields.field[i], frame, position, &values[i * line.points + point], error);
    ok = ok && add_rows(grid, &line, &fields, values, csv, error);
    free(values);
    reader_close(reader);
    return ok;
}

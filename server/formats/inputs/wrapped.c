/* Matrices whose rows each take several lines. */
#include "server/formats/inputs/table.h"

#include "server/base/memory.h"

#include <stdlib.h>

typedef struct {
    size_t number, count;
} LineOfValues;

static bool read_line(Reading *reading, const Lines *lines, Dialect dialect, Buffer *values, Buffer *shapes) {
    LineOfValues shape = {.number = lines->number};
    Span cell;
    for (Cells cells = {.rest = span_trim(lines->line, " \t,;"), .separator = dialect.separator};
         cells_next(&cells, &cell); shape.count++) {
        double value;
        CellKind kind = cell_parse(cell, dialect.decimal, &value);
        if (kind != CELL_NUMBER && kind != CELL_EMPTY)
            return REFUSE(reading, "line %zu: \"%s\" %s", lines->number, span_excerpt(cell).text, cell_complaint(kind));
        buffer_add(values, &value, sizeof value);
    }
    buffer_add(shapes, &shape, sizeof shape);
    return true;
}

/* The values in a row, if the same number of full lines and a short one repeat to the end; or else 0. */
static size_t repeating_length(const LineOfValues *shapes, size_t count) {
    size_t full = 0;
    while (full < count && shapes[full].count == shapes[0].count) full++;
    if (full == count || shapes[0].count < 3 || shapes[full].count > shapes[0].count || count % (full + 1) ||
        count / (full + 1) < 3)
        return 0;
    for (size_t i = 0; i < count; i++)
        if (shapes[i].count != shapes[i % (full + 1)].count) return 0;
    return full * shapes[0].count + shapes[full].count;
}

static bool form_rows(Reading *reading, const LineOfValues *shapes, size_t line_count, size_t total, Table *table) {
    size_t length = (size_t)option_number(reading, "row_length", (double)repeating_length(shapes, line_count));
    if (length == 0) return REFUSE(reading, "its lines differ in length");
    if (total % length)
        return REFUSE(reading, "its %zu values make no whole number of rows of %zu (\"row_length\")", total, length);
    if (!option_given(reading, "row_length"))
        reading_note(reading, "Each short line was taken to end a row, which gives rows of %zu values.", length);
    table->is_unwrapped = true;
    table->width = length;
    table->rows = total / length;
    table->columns = allocate(length, sizeof *table->columns);
    table->lines = allocate(table->rows, sizeof *table->lines);
    for (size_t line = 0, passed = 0, row = 0; line < line_count; line++)
        for (passed += shapes[line].count; row * length < passed;) table->lines[row++] = shapes[line].number;
    return true;
}

bool table_unwrap(Reading *reading, Lines lines, Dialect dialect, Table *table) {
    Buffer values = {0}, shapes = {0};
    bool done;
    do done = read_line(reading, &lines, dialect, &values, &shapes);
    while (done && lines_next_content(&lines));
    table->values = (double *)values.data;
    done = done && form_rows(reading, (const LineOfValues *)shapes.data, shapes.size / sizeof(LineOfValues),
                             values.size / sizeof(double), table);
    buffer_free(&shapes);
    return done;
}

#include "server/formats/inputs/table.h"

#include "server/base/memory.h"
#include "server/formats/inputs/dates.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLE_ROWS = 500, HEADER_LINES = 4, MOST_COLUMNS = 1 << 20 };

typedef struct {
    size_t cells, used; /* all of them, and up to the last that is not blank */
    size_t numbers, texts;
    size_t slips; /* texts that look meant as numbers */
    bool starts_with_number;
} Shape;

static bool looks_meant_as_number(Span cell) {
    return strpbrk(span_excerpt(cell).text, "0123456789#*") ||
           span_is_one_of(cell, " inf -inf +inf infinity -infinity ");
}

static Shape shape_of(Span line, Dialect dialect) {
    Shape shape = {0};
    Span cell;
    for (Cells cells = {.rest = line, .separator = dialect.separator}; cells_next(&cells, &cell);) {
        double value;
        CellKind kind = cell_parse(cell, dialect.decimal, &value);
        bool is_number = kind <= CELL_IN_DOUBT;
        if (shape.used == 0) shape.starts_with_number = is_number;
        shape.cells++;
        if (span_length(cell)) shape.used = shape.cells;
        shape.numbers += is_number;
        shape.texts += kind == CELL_TEXT;
        shape.slips += kind == CELL_TEXT && looks_meant_as_number(cell);
    }
    return shape;
}

/* The shape that most rows of numbers have. Its `used` is the table's width. */
static Shape typical_shape(Lines lines, Dialect dialect) {
    Shape sample[SAMPLE_ROWS], typical = {0};
    size_t count = 0, best = 0;
    while (count < SAMPLE_ROWS && lines_next_content(&lines)) {
        sample[count] = shape_of(lines.line, dialect);
        count += sample[count].numbers > 0;
    }
    for (size_t i = 0; i < count; i++) {
        size_t votes = 0;
        for (size_t j = 0; j < count; j++)
            if (sample[j].cells == sample[i].cells && sample[j].texts == sample[i].texts)
                votes += sample[j].texts ? 1 : 3; /* titles with a number in them must not outvote a short table */
        if (votes > best || (votes == best && sample[i].numbers > typical.numbers)) {
            best = votes;
            typical = sample[i];
        }
    }
    for (size_t i = 0; i < count; i++)
        if (sample[i].cells == typical.cells && sample[i].texts <= typical.texts && sample[i].used > typical.used)
            typical.used = sample[i].used;
    return typical;
}

/* A date, the number of rows, or a matrix's two sizes, on a line above the data. */
static bool is_numeric_title(Span line, Shape shape, Shape typical, Dialect dialect) {
    if (shape.used > 2 || shape.used >= typical.used || (shape.used == 2 && dialect.separator != ' ')) return false;
    Span cell;
    for (Cells cells = {.rest = line, .separator = dialect.separator}; cells_next(&cells, &cell);) {
        double value;
        if (cell_parse(cell, dialect.decimal, &value) == CELL_NUMBER && (value < 1 || value != floor(value)))
            return false;
    }
    return true;
}

/* A first row with a slip in it must be refused, not taken for a title. */
static bool starts_data(Span line, Shape typical, Dialect dialect) {
    Shape shape = shape_of(line, dialect);
    if (shape.numbers == 0) /* a row of NaN, but no line of dashes */
        return shape.texts == 0 && shape.used == typical.used && span_length(span_trim(line, " \t-,;|"));
    if (shape.texts > typical.texts)
        return shape.used == typical.used && (shape.starts_with_number || shape.slips >= shape.texts - typical.texts);
    if (shape.texts > 0) return shape.cells == typical.cells || shape.starts_with_number;
    return !is_numeric_title(line, shape, typical, dialect);
}

typedef struct {
    Table *table;
    Dialect dialect;
    Buffer values, lines;
    const char *text;
    DateOrder date_order;
    bool knows_date_order; /* as far as the text shows it */
} Builder;

static bool read_date_with_order(Builder *builder, Span cell, double *value) {
    if (!builder->knows_date_order) builder->date_order = date_order_shown(builder->text);
    builder->knows_date_order = true;
    if (date_parse(cell.start, span_length(cell), builder->date_order, value)) return true;
    *value = NAN;
    return false;
}

static void store_cell(Builder *builder, Column *column, Span cell, size_t line, double *value) {
    CellKind kind = cell_parse(cell, builder->dialect.decimal, value);
    if (kind == CELL_TEXT && read_date_with_order(builder, cell, value)) kind = CELL_DATE;
    column->has_dates |= kind == CELL_DATE;
    column->has_days |= kind == CELL_DATE && cell.start[1] != ':' && cell.start[2] != ':';
    column->has_short_clocks |=
        kind == CELL_DATE && !column->has_days && (cell.end[-1] | ' ') != 'm' &&
        memchr(cell.start, ':', span_length(cell)) == memrchr(cell.start, ':', span_length(cell));
    column->filled += span_length(cell) > 0;
    if ((kind != CELL_TEXT && kind != CELL_IN_DOUBT) || column->fault.line) return;
    column->fault.line = line;
    column->fault.kind = kind;
    column->fault.text = span_excerpt(cell);
}

static bool add_row(Reading *reading, Builder *builder, const Lines *lines) {
    Table *table = builder->table;
    double *row = (double *)buffer_extend(&builder->values, table->width * sizeof *row);
    size_t count = 0, used = 0;
    Span cell;
    for (Cells cells = {.rest = lines->line, .separator = builder->dialect.separator}; cells_next(&cells, &cell);) {
        if (count < table->width) store_cell(builder, &table->columns[count], cell, lines->number, &row[count]);
        count++;
        if (span_length(cell)) used = count;
    }
    /* A row may leave out the separators of its last empty cell, but then its numbers must show where they are. */
    bool may_be_short = builder->dialect.separator != ' ' && table->width - count <= 8;
    if (used > table->width || (count < table->width && !may_be_short))
        return REFUSE(reading, "line %zu has %zu value%s, but most rows have %zu%s", lines->number, used,
                      used == 1 ? "" : "s", table->width,
                      table->width > 3 ? "; if a row takes several lines, set \"row_length\" to its number of values"
                                       : "");
    while (count < table->width) row[count++] = NAN;
    buffer_add(&builder->lines, &lines->number, sizeof lines->number);
    table->rows++;
    return true;
}

static bool same_text(Span one, Span other) {
    return span_length(one) == span_length(other) && memcmp(one.start, other.start, span_length(one)) == 0;
}

static bool starts_with_number(Span line, Dialect dialect) {
    Span cell = line;
    for (Cells cells = {.rest = line, .separator = dialect.separator}; cells_next(&cells, &cell) && !span_length(cell);)
        continue;
    double value;
    return cell_parse(cell, dialect.decimal, &value) != CELL_TEXT;
}

/* Text may follow the last row, and the header may be repeated. Other text among the rows is a fault. */
static bool add_rows(Reading *reading, Builder *builder, Lines lines, Shape typical, Span header) {
    Lines footer = {0};
    do {
        if (same_text(lines.line, header)) continue;
        bool is_row =
            starts_with_number(lines.line, builder->dialect) || starts_data(lines.line, typical, builder->dialect);
        if (!is_row && !footer.number) footer = lines;
        if (is_row && footer.number)
            return REFUSE(reading, "line %zu is not a row of numbers: \"%s\"; remove it, or start it with #",
                          footer.number, span_excerpt(footer.line).text);
        if (is_row && !add_row(reading, builder, &lines)) return false;
    } while (lines_next_content(&lines));
    if (footer.number)
        reading_note(reading, "The text from line %zu on was left out: \"%s\".", footer.number,
                     span_excerpt(footer.line).text);
    return true;
}

static bool names_positions(const Table *table) {
    for (size_t column = 1; column < table->width; column++)
        if (table->columns[column].has_dates) return true;
    return table_find(table, " x r t time distance chainage easting east lon long longitude ") > 0;
}

/* Blank margins, and the unnamed row numbers that pandas and R write first. Dropping or sorting rows disorders
 * those, and they could then be positions, unless another column is. */
static bool is_filler(const Table *table, size_t column) {
    if (*table->columns[column].name.text) return false;
    if (table->columns[column].filled == 0) return true;
    if (column > 0 || !table->has_header || table->width < 3) return false;
    bool consecutive = true;
    for (size_t row = 0; row < table->rows; row++) {
        double number = table_at(table, row, 0);
        if (number != floor(number)) return false;
        consecutive &= row == 0 || number == table_at(table, row - 1, 0) + 1;
    }
    return consecutive || (!table->columns[0].has_dates && names_positions(table));
}

static void drop_filler_columns(Table *table) {
    size_t *kept = allocate(table->width, sizeof *kept), width = 0;
    for (size_t column = 0; column < table->width; column++)
        if (!is_filler(table, column)) kept[width++] = column;
    for (size_t row = 0; row < table->rows; row++)
        for (size_t i = 0; i < width; i++) table->values[row * width + i] = table_at(table, row, kept[i]);
    for (size_t i = 0; i < width; i++) table->columns[i] = table->columns[kept[i]];
    table->width = width;
    free(kept);
}

/* If that fails too, the first complaint stands. */
static bool unwrap_instead(Reading *reading, Lines lines, Dialect dialect, Table *table) {
    Error complaint = reading->error;
    size_t numeric_titles = table->numeric_titles;
    table_free(table);
    table->numeric_titles = numeric_titles;
    if (table_unwrap(reading, lines, dialect, table)) return true;
    reading->error = complaint;
    return false;
}

bool table_read(Reading *reading, const char *text, Table *table) {
    *table = (Table){0};
    Lines lines = {.next = text};
    Builder builder = {.table = table,
                       .dialect = dialect_detect(reading, lines),
                       .text = text,
                       .date_order = option_is(reading, "date_order", "dmy") ? DATE_DAY_FIRST : DATE_MONTH_FIRST,
                       .knows_date_order = option_given(reading, "date_order")};
    Shape typical = typical_shape(lines, builder.dialect);
    if (typical.used > MOST_COLUMNS) return REFUSE(reading, "its rows have more than %d values", MOST_COLUMNS);

    Span above[HEADER_LINES] = {{text, text}};
    size_t above_count = 0;
    bool found = false;
    while (!found && typical.numbers && lines_next(&lines)) {
        found = !lines.is_comment && starts_data(lines.line, typical, builder.dialect);
        if (found || span_length(span_trim(lines.line, " \t-=_*+|,;")) == 0) continue;
        table->numeric_titles += !lines.is_comment && shape_of(lines.line, (Dialect){.separator = ' '}).numbers > 0;
        memmove(above + 1, above, sizeof above - sizeof *above);
        above[0] = lines.line;
        above_count += above_count < HEADER_LINES;
    }
    if (found && option_given(reading, "row_length")) return table_unwrap(reading, lines, builder.dialect, table);
    if (found) {
        table->width = typical.used;
        table->columns = allocate(table->width, sizeof *table->columns);
        bool added = add_rows(reading, &builder, lines, typical, above[0]);
        table->values = (double *)builder.values.data;
        table->lines = (size_t *)builder.lines.data;
        if (!added) return unwrap_instead(reading, lines, builder.dialect, table);
    }
    if (table->rows == 0) {
        for (lines = (Lines){.next = text, .line = {text, text}}; lines_next(&lines);) continue;
        return REFUSE(reading, "it has no rows of numbers; its last line is \"%s\"", span_excerpt(lines.line).text);
    }
    table_name_columns(table, above, above_count, builder.dialect.separator);
    drop_filler_columns(table);
    return true;
}

void table_free(Table *table) {
    free(table->columns);
    free(table->values);
    free(table->lines);
    *table = (Table){0};
}

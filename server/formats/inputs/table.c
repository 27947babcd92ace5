#include "server/formats/inputs/table.h"

#include "server/base/memory.h"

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
    if (shape.numbers == 0) return false;
    if (shape.texts > typical.texts)
        return shape.used == typical.used && (shape.starts_with_number || shape.slips >= shape.texts - typical.texts);
    if (shape.texts > 0) return shape.cells == typical.cells || shape.starts_with_number;
    return !is_numeric_title(line, shape, typical, dialect);
}

typedef struct {
    Table *table;
    Dialect dialect;
    Buffer values, lines;
} Builder;

static void store_cell(Column *column, Span cell, Decimal decimal, size_t line, double *value) {
    CellKind kind = cell_parse(cell, decimal, value);
    column->has_dates |= kind == CELL_DATE;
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
        if (count < table->width)
            store_cell(&table->columns[count], cell, builder->dialect.decimal, lines->number, &row[count]);
        count++;
        if (span_length(cell)) used = count;
    }
    /* A row may leave out the separators of its last empty cell, but then its numbers must show where they are. */
    bool may_be_short = builder->dialect.separator != ' ' && table->width - count <= 8;
    if (used > table->width || (count < table->width && !may_be_short))
        return REFUSE(reading, "line %zu has %zu value%s, but most rows have %zu", lines->number, used,
                      used == 1 ? "" : "s", table->width);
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

/* Blank margins, and the unnamed row numbers that pandas and R write first. */
static bool is_filler(const Table *table, size_t column) {
    if (*table->columns[column].name.text) return false;
    if (table->columns[column].filled == 0) return true;
    if (column > 0 || !table->has_header || table->width < 3) return false;
    for (size_t row = 1; row < table->rows; row++)
        if (table_at(table, row, 0) != table_at(table, row - 1, 0) + 1) return false;
    return true;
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

bool table_read(Reading *reading, const char *text, Table *table) {
    *table = (Table){0};
    Lines lines = {.next = text};
    Builder builder = {.table = table, .dialect = dialect_detect(reading, lines)};
    Shape typical = typical_shape(lines, builder.dialect);
    if (typical.used > MOST_COLUMNS) return REFUSE(reading, "its rows have more than %d values", MOST_COLUMNS);

    Span above[HEADER_LINES] = {{text, text}};
    size_t above_count = 0;
    bool found = false;
    while (!found && typical.numbers && lines_next(&lines)) {
        found = !lines.is_comment && starts_data(lines.line, typical, builder.dialect);
        if (found || span_length(span_trim(lines.line, " \t-=_*+|,;")) == 0) continue;
        memmove(above + 1, above, sizeof above - sizeof *above);
        above[0] = lines.line;
        above_count += above_count < HEADER_LINES;
    }
    if (found) {
        table->width = typical.used;
        table->columns = allocate(table->width, sizeof *table->columns);
        bool added = add_rows(reading, &builder, lines, typical, above[0]);
        table->values = (double *)builder.values.data;
        table->lines = (size_t *)builder.lines.data;
        if (!added) return false;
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

long table_find(const Table *table, const char *words) {
    for (size_t i = 0; i < table->width; i++) {
        const char *label = table->columns[i].label.text;
        if (*label && span_is_one_of((Span){label, label + strlen(label)}, words)) return (long)i;
    }
    return -1;
}

static bool refuse_with_columns(Reading *reading, const Table *table, const char *cause) {
    enum { LISTED = 10 };
    Buffer list = {0};
    for (size_t i = 0; table->has_header && i < table->width && i < LISTED; i++)
        buffer_printf(&list, "%s\"%s\"", i ? ", " : ", or to one of ", table->columns[i].name.text);
    error_set(&reading->error, ERROR_BAD_INPUT, "%s; set \"column\" to a number up to %zu%s%s", cause, table->width,
              list.size ? list.data : "", list.size && table->width > LISTED ? ", ..." : "");
    buffer_free(&list);
    return false;
}

static bool is_among(size_t column, const size_t *columns, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (columns[i] == column) return true;
    return false;
}

static bool has_numbers(const Table *table, size_t column) {
    for (size_t row = 0; row < table->rows; row++)
        if (!isnan(table_at(table, row, column))) return true;
    return false;
}

bool table_pick_values(Reading *reading, const Table *table, const size_t *taken, size_t taken_count, size_t *column) {
    if (table->width <= taken_count)
        return REFUSE(reading, "it has %zu column%s, and %zu are needed", table->width, table->width == 1 ? "" : "s",
                      taken_count + 1);
    const char *name = option_text(reading, "column");
    double number = option_number(reading, "column", 0);
    size_t matches = 0;
    for (size_t i = 0; i < table->width; i++) {
        const Column *candidate = &table->columns[i];
        bool match =
            name     ? !strcasecmp(name, candidate->name.text) || !strcasecmp(name, candidate->label.text)
            : number ? number == (double)(i + 1)
                     : !is_among(i, taken, taken_count) && (table->width == taken_count + 1 || has_numbers(table, i));
        if (match) *column = i;
        matches += match;
    }
    if (matches == 0) return refuse_with_columns(reading, table, "it has no such column of values");
    if (matches > 1) return refuse_with_columns(reading, table, "several of its columns could hold the values");
    if (is_among(*column, taken, taken_count))
        return REFUSE(reading, "column %zu holds the positions or times; columns count from 1", *column + 1);
    return true;
}

bool table_check_column(Reading *reading, const Table *table, size_t column, bool may_have_holes) {
    const Column *checked = &table->columns[column];
    if (checked->fault.line) {
        bool looks_like_date =
            strspn(checked->fault.text.text, "0123456789") && strpbrk(checked->fault.text.text, "/:");
        return REFUSE(reading, "line %zu, column %zu: \"%s\" %s%s", checked->fault.line, column + 1,
                      checked->fault.text.text, cell_complaint(checked->fault.kind),
                      looks_like_date ? "; write dates as 2024-12-31 23:59:00" : "");
    }
    for (size_t row = 0; !may_have_holes && row < table->rows; row++)
        if (isnan(table_at(table, row, column)))
            return REFUSE(reading, "line %zu has no value in column %zu", table->lines[row], column + 1);
    return true;
}

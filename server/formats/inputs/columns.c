/* Finding and checking the columns of a table. */
#include "server/formats/inputs/layouts.h"

#include <math.h>
#include <string.h>

bool column_is_labelled(const Column *column, const char *words) {
    Excerpt label = column->label;
    for (char *space; (space = strchr(label.text, ' '));) *space = '_';
    return *label.text && span_is_one_of(span_of(label.text), words);
}

long table_find(const Table *table, const char *words) {
    for (size_t i = 0; i < table->width; i++)
        if (column_is_labelled(&table->columns[i], words)) return (long)i;
    return -1;
}

static bool refuse_with_columns(Reading *reading, const Table *table, const char *key, const char *cause) {
    enum { LISTED = 10 };
    Buffer list = {0};
    for (size_t i = 0; table->has_header && i < table->width && i < LISTED; i++)
        buffer_printf(&list, "%s\"%s\"", i ? ", " : ", or to one of ", table->columns[i].name.text);
    error_set(&reading->error, ERROR_BAD_INPUT, "%s; set \"%s\" to a number up to %zu%s%s", cause, key, table->width,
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

bool table_choose(Reading *reading, const Table *table, const char *key, const json_t *choice, size_t *column) {
    const char *name = json_string_value(choice);
    size_t matches = 0;
    /* Case counts first, since MM is a month where mm is a minute. */
    for (int pass = 0; pass < 2 && matches == 0; pass++) {
        int (*compare)(const char *, const char *) = pass ? strcasecmp : strcmp;
        for (size_t i = 0; i < table->width; i++) {
            const Column *candidate = &table->columns[i];
            bool match = name ? !compare(name, candidate->name.text) || !compare(name, candidate->label.text)
                              : json_number_value(choice) == (double)(i + 1);
            if (match) *column = i;
            matches += match;
        }
    }
    return matches == 1 ||
           refuse_with_columns(reading, table, key,
                               matches ? "several of its columns have that name" : "it has no such column");
}

static bool guess_values(Reading *reading, const Table *table, const size_t *taken, size_t taken_count,
                         size_t *column) {
    size_t candidates = 0, usual_count = 0, usual = 0;
    for (size_t i = 0; i < table->width; i++) {
        if (is_among(i, taken, taken_count) || (table->width > taken_count + 1 && !has_numbers(table, i))) continue;
        *column = i;
        candidates++;
        if (!reading->usual_labels || !column_is_labelled(&table->columns[i], reading->usual_labels)) continue;
        usual = i;
        usual_count++;
    }
    if (candidates == 1) return true;
    if (usual_count != 1)
        return refuse_with_columns(reading, table, "column",
                                   candidates ? "several of its columns could hold the values"
                                              : "it has no column of values");
    *column = usual;
    reading_note(reading, "The values were taken from its column \"%s\". \"column\" picks another.",
                 table->columns[usual].name.text);
    return true;
}

bool table_pick_values(Reading *reading, const Table *table, const size_t *taken, size_t taken_count, size_t *column) {
    if (table->width <= taken_count)
        return REFUSE(reading, "it has %zu column%s, and %zu are needed", table->width, table->width == 1 ? "" : "s",
                      taken_count + 1);
    const json_t *choice = json_object_get(reading->options, "column");
    if (!choice) return guess_values(reading, table, taken, taken_count, column);
    return table_choose(reading, table, "column", choice, column) &&
           (!is_among(*column, taken, taken_count) ||
            REFUSE(reading, "column %zu holds the positions or times; columns count from 1", *column + 1));
}

bool column_spans(const Table *table, size_t column, const UndAxis *axis) {
    Range range = values_range(table->values + column, table->rows, table->width);
    return fmin(range.max, axis->max) - fmax(range.min, axis->min) >= (axis->max - axis->min) / 2;
}

void state_coordinates(const Column *column, Statements *statements) {
    statements->coordinate_unit = column->unit;
    if (!column->unit) statements->unknown_coordinate_unit = column->unknown_unit;
}

void state_values(const Column *column, Statements *statements) {
    statements->value_unit = column->unit;
    if (!column->unit) statements->unknown_value_unit = column->unknown_unit;
    statements->named_depth = strcasestr(column->label.text, "depth") || strcasestr(column->name.text, " below ");
}

bool table_check_column(Reading *reading, const Table *table, size_t column, bool may_have_holes) {
    const Column *checked = &table->columns[column];
    if (checked->fault.line) {
        bool looks_like_date = strspn(checked->fault.text.text, "0123456789") &&
                               (strpbrk(checked->fault.text.text, "/:") ||
                                strchr(checked->fault.text.text, '-') != strrchr(checked->fault.text.text, '-'));
        return REFUSE(reading, "line %zu, column %zu: \"%s\" %s%s", checked->fault.line, column + 1,
                      checked->fault.text.text, cell_complaint(checked->fault.kind),
                      looks_like_date ? "; write dates as 2024-12-31 23:59:00, or for 01/02/2024 set \"date_order\""
                                      : "");
    }
    for (size_t row = 0; !may_have_holes && row < table->rows; row++)
        if (isnan(table_at(table, row, column)))
            return REFUSE(reading, "line %zu has no value in column %zu", table->lines[row], column + 1);
    return true;
}

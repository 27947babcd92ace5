/* The names and units of a table's columns. */
#include "server/formats/inputs/table.h"

#include "server/base/memory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static Span span_of(const char *text) { return (Span){text, text + strlen(text)}; }

static const Unit *unit_in(Span span) { return unit_named(span_excerpt(span_trim(span, " ()[]")).text); }

/* "eta (cm)", "eta[cm]", "eta_cm", "eta, cm" and "eta/cm". */
static void name_column(Column *column, Span name) {
    column->name = column->label = span_excerpt(name);
    for (const char *at = name.start + 1; at < name.end; at++) {
        if (!strchr("([_,/ ", *at)) continue;
        Span suffix = {at + 1, name.end};
        const Unit *unit = unit_in(suffix);
        bool bracketed = strchr("([", *at);
        /* "eta_in", "z_min" and "eta/h" name no units. */
        if (!bracketed && span_is_one_of(suffix, " in min h bar us ")) continue;
        if (!unit && !bracketed) continue;
        column->unit = unit;
        column->label = span_excerpt(span_trim((Span){name.start, at}, " ,"));
        return;
    }
}

typedef enum { AS_ROWS, AT_TABS, AT_GAPS, AT_COMMAS, SPLIT_COUNT } Split;

static bool next_name(Cells *cells, Split split, Span *name) {
    if (!cells_next(cells, name)) return false;
    if (cells->separator != ' ') return true;
    /* Units in brackets belong to the word before them. Between gaps, so do all words. */
    Span word;
    for (Cells ahead = *cells; cells_next(&ahead, &word); *cells = ahead) {
        bool adjacent = word.start == name->end + 1 && *name->end == ' ';
        bool is_units = strchr("([", *word.start) && !strchr("([", *name->start);
        if (!is_units && !(split == AT_GAPS && adjacent)) break;
        name->end = word.end;
    }
    return true;
}

/* Fills `names` if the line has one for each column, or for each column that is not blank. */
static bool split_header(const Table *table, Span line, char separator, Split split, Span *names) {
    const char separators[SPLIT_COUNT] = {separator, '\t', ' ', ','};
    for (int skip_blanks = 0; skip_blanks < 2; skip_blanks++) {
        size_t column = 0, named = 0;
        bool fits = true;
        Span name;
        for (size_t i = 0; i < table->width; i++) names[i] = (Span){line.start, line.start};
        for (Cells cells = {.rest = line, .separator = separators[split]}; next_name(&cells, split, &name);) {
            if (skip_blanks && span_length(name) == 0) continue;
            while (skip_blanks && column < table->width && !table->columns[column].filled) column++;
            if (column < table->width)
                names[column++] = name;
            else
                fits &= span_length(name) == 0 || (separator != ' ' && split == AS_ROWS);
            named += span_length(name) > 0;
        }
        for (size_t i = 1; i < table->width; i++) fits &= span_length(names[i]) > 0 || !table->columns[i].filled;
        if (fits && column == table->width && named) return true;
    }
    return false;
}

static bool read_header(const Table *table, Span line, char separator, Span *names) {
    for (Split split = AS_ROWS; split < (separator == ',' || separator == ';' ? AT_TABS : SPLIT_COUNT); split++)
        if (split_header(table, line, separator, split, names)) return true;
    return false;
}

static bool are_all_units(const Span *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (span_length(span_trim(names[i], "-()[]")) && !unit_in(names[i])) return false;
    return true;
}

static bool has_letter(Span line) {
    for (const char *at = line.start; at < line.end; at++)
        if (isalpha((unsigned char)*at) || *at & 0x80) return true;
    return false;
}

void table_name_columns(Table *table, const Span *above, size_t above_count, char separator) {
    Span *names = allocate(table->width, sizeof *names);
    bool units_row = false;
    for (size_t line = 0; line < above_count; line++) {
        if (!has_letter(above[line]) || !read_header(table, above[line], separator, names)) continue;
        table->has_header = true;
        bool only_units = !units_row && are_all_units(names, table->width);
        for (size_t i = 0; i < table->width; i++) {
            Column *column = &table->columns[i];
            const Unit *below = column->unit;
            name_column(column, span_length(names[i]) ? names[i] : span_of(""));
            if (only_units)
                column->unit = unit_in(names[i]);
            else if (below)
                column->unit = below;
        }
        if (!only_units) break;
        units_row = true;
    }
    free(names);
}

/* The names and units of a table's columns. */
#include "server/formats/inputs/table.h"

#include "server/base/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const Unit *unit_in(Span span) { return unit_named(span_excerpt(span_trim(span, " ()[]")).text); }

/* Brackets also hold datums, time zones, arguments and remarks. One word in lower case is most likely a unit. */
static Excerpt unknown_unit_in(Span span) {
    Span word = span_trim(span, " ()[]");
    bool has_lower_case = false;
    for (const char *at = word.start; at < word.end; at++) has_lower_case |= islower((unsigned char)*at) != 0;
    bool is_remark = !has_lower_case || span_has(word, ' ') || span_has(word, ',') || span_has(word, '=') ||
                     span_is_one_of(word, " x y z r t i msl mllw mlw mhw mhhw mtl navd navd88 ngvd29 lat cd odn nap swl"
                                          " utc gmt lst local utm wgs84 measured observed obs predicted verified"
                                          " preliminary computed model modelled modeled raw filtered mean up"
                                          " east north dimensionless none ");
    return is_remark ? (Excerpt){""} : span_excerpt(word);
}

/* "eta (cm)", "eta[cm]", "eta_cm", "eta, cm" and "eta/cm". */
static void name_column(Column *column, Span name) {
    column->name = column->label = span_excerpt(name);
    for (const char *at = name.start + 1; at < name.end; at++) {
        if (!strchr("([_,/ ", *at)) continue;
        Span suffix = {at + 1, name.end};
        bool bracketed = strchr("([", *at);
        const Unit *unit = bracketed ? unit_in_words(suffix) : unit_in(suffix);
        /* "eta_in", "z_min" and "eta/h" name no units. */
        if (!bracketed && span_is_one_of(suffix, " in min h d bar us ")) continue;
        if (!unit && !bracketed) continue;
        column->unit = unit;
        if (!unit) column->unknown_unit = unknown_unit_in(suffix);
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
        size_t unnamed = 0; /* besides the first; a wide table may have its row numbers anywhere */
        for (size_t i = 1; i < table->width; i++) unnamed += !span_length(names[i]) && table->columns[i].filled;
        fits &= unnamed == 0 || (unnamed == 1 && named >= 3 && named < table->width);
        if (fits && column == table->width && named) return true;
    }
    return false;
}

/* R's write.table leaves the column of row numbers out of its header. */
static bool split_header_of_r(const Table *table, Span line, char separator, Span *names) {
    if (table->width < 3 || *line.start != '"') return false;
    for (size_t row = 0; row < table->rows; row++)
        if (!(table_at(table, row, 0) >= 1) || fmod(table_at(table, row, 0), 1) != 0) return false;
    names[0] = span_of("");
    return split_header(&(Table){.width = table->width - 1, .columns = table->columns + 1}, line, separator, AS_ROWS,
                        names + 1);
}

/* GeoClaw heads a gauge's columns "level, time, q[1 2 3], eta, aux[]". */
static bool split_header_of_geoclaw(const Table *table, Span line, Span *names) {
    const char *open = memmem(line.start, span_length(line), " q[", 3);
    const char *close = open ? memchr(open, ']', (size_t)(line.end - open)) : NULL;
    if (!close || strncmp(line.start, "level, time,", 12) != 0) return false;
    size_t eta = 2;
    Span word;
    for (Cells cells = {.rest = {open + 3, close}, .separator = ' '}; cells_next(&cells, &word);) eta++;
    for (size_t i = 0; i < table->width; i++)
        names[i] = span_of(i == 0 ? "refinement level" : i == 1 ? "time" : i < eta ? "q" : i == eta ? "eta" : "aux");
    return true;
}

static bool read_header(const Table *table, Span line, char separator, Span *names) {
    if (split_header_of_geoclaw(table, line, names)) return true;
    for (Split split = AS_ROWS; split < (separator == ',' || separator == ';' ? AT_TABS : SPLIT_COUNT); split++)
        if (split_header(table, line, separator, split, names)) return true;
    return split_header_of_r(table, line, separator, names);
}

static size_t count_units(const Span *names, size_t count) {
    size_t units = 0;
    for (size_t i = 0; i < count; i++)
        units += !span_length(span_trim(names[i], "-()[]")) || unit_in(names[i]) ||
                 span_is_one_of(names[i], " yr mo dy mn utc gmt ");
    return units;
}

/* A row of units under the names may have some that are unknown. */
static bool is_units_row(const Table *table, const Span *names, const Span *higher, char separator) {
    size_t units = count_units(names, table->width);
    if (units == table->width) return true;
    Span *higher_names = allocate(table->width, sizeof *higher_names);
    bool under_names = higher && 2 * units >= table->width && span_length(names[0]) && count_units(names, 1) &&
                       read_header(table, *higher, separator, higher_names);
    free(higher_names);
    return under_names;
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
        bool only_units =
            !units_row && is_units_row(table, names, line + 1 < above_count ? &above[line + 1] : NULL, separator);
        for (size_t i = 0; i < table->width; i++) {
            Column *column = &table->columns[i];
            const Unit *below = column->unit;
            name_column(column, span_length(names[i]) ? names[i] : span_of(""));
            if (only_units) column->unit = unit_in(names[i]);
            if (only_units && !column->unit) column->unknown_unit = unknown_unit_in(names[i]);
            if (below) column->unit = below;
        }
        if (!only_units) break;
        units_row = true;
    }
    free(names);
}

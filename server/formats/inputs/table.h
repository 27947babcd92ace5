/* Rows of numbers under optional titles and a header: a profile, a time series, XYZ or a plain matrix. */
#ifndef SERVER_FORMATS_INPUTS_TABLE_H
#define SERVER_FORMATS_INPUTS_TABLE_H

#include "server/formats/inputs/lines.h"
#include "server/formats/inputs/units.h"

typedef struct {
    Excerpt name;     /* as in the header, or "" */
    Excerpt label;    /* the name without its units */
    const Unit *unit; /* stated in the header, or NULL */
    bool has_dates;
    size_t filled; /* cells that are not empty */
    struct {
        size_t line; /* 0 if there is none */
        CellKind kind;
        Excerpt text;
    } fault; /* the first cell that is neither empty nor a number */
} Column;

typedef struct {
    size_t rows, width;
    Column *columns;
    double *values; /* row by row; NaN where a cell holds no number */
    size_t *lines;  /* of each row */
    bool has_header;
} Table;

bool table_read(Reading *reading, const char *text, Table *table);
void table_free(Table *table);

static inline double table_at(const Table *table, size_t row, size_t column) {
    return table->values[row * table->width + column];
}

/* The first column whose label is one of `words` (see span_is_one_of), or -1. */
long table_find(const Table *table, const char *words);

/* The column of values, beside the columns `taken` by coordinates: by the option, or the only one left. */
bool table_pick_values(Reading *reading, const Table *table, const size_t *taken, size_t taken_count, size_t *column);

/* Fails at the column's first cell of text and, unless `may_have_holes`, its first empty one. */
bool table_check_column(Reading *reading, const Table *table, size_t column, bool may_have_holes);

/* In header.c: names the columns from the lines above the first row, of which `above` is the nearest. */
void table_name_columns(Table *table, const Span *above, size_t above_count, char separator);

#endif

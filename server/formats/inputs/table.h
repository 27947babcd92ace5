/* Rows of numbers under optional titles and a header: a profile, a time series, XYZ or a plain matrix. */
#ifndef SERVER_FORMATS_INPUTS_TABLE_H
#define SERVER_FORMATS_INPUTS_TABLE_H

#include "server/formats/inputs/cache.h"
#include "server/formats/inputs/lines.h"
#include "server/formats/inputs/units.h"

typedef struct {
    Excerpt name;          /* as in the header, or "" */
    Excerpt label;         /* the name without its units */
    const Unit *unit;      /* stated in the header, or NULL */
    Excerpt unknown_unit;  /* what the header gives as one, if that is none known here */
    bool has_dates;        /* or times of day */
    bool has_days;         /* its dates are more than times of day */
    bool has_short_clocks; /* such as 12:30, which could also be minutes and seconds */
    size_t filled;         /* cells that are not empty */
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
    bool is_unwrapped;     /* each row took several lines */
    size_t numeric_titles; /* lines above the rows that hold numbers, and are not comments */
} Table;

bool table_read(Reading *reading, const char *text, Table *table);
void table_free(Table *table);

static inline double table_at(const Table *table, size_t row, size_t column) {
    return table->values[row * table->width + column];
}

/* For `words` see span_is_one_of. In them, _ also stands for a space. */
bool column_is_labelled(const Column *column, const char *words);
long table_find(const Table *table, const char *words); /* the first such column, or -1 */

/* The column that `choice`, a name or a number from 1, stands for in the option `key`. */
bool table_choose(Reading *reading, const Table *table, const char *key, const json_t *choice, size_t *column);

/* The column of values, beside the columns `taken` by coordinates: by the option, the only one left, or the only
 * one with one of `reading->usual_labels`. */
bool table_pick_values(Reading *reading, const Table *table, const size_t *taken, size_t taken_count, size_t *column);

/* Fails at the column's first cell of text and, unless `may_have_holes`, its first empty one. */
bool table_check_column(Reading *reading, const Table *table, size_t column, bool may_have_holes);

/* In table_cache.c: a table with the notes and the memory of its reading. */
void table_save(const Reading *reading, Table *table, const CacheEntry *entry);
bool table_load(Reading *reading, Table *table, const CacheEntry *entry);

/* In wrapped.c: reads, from the present line on, a matrix whose rows each take several lines, as Fortran writes
 * them. They are as long as "row_length" says, or else end at each short line. */
bool table_unwrap(Reading *reading, Lines lines, Dialect dialect, Table *table);

/* In header.c: names the columns from the lines above the first row, of which `above` is the nearest. */
void table_name_columns(Table *table, const Span *above, size_t above_count, char separator);

#endif

#include "server/formats/inputs/table.h"

#include <stdlib.h>

typedef struct {
    Table table; /* of which the pointers mean nothing */
    double working_bytes;
} Saved;

enum { SAVED, COLUMNS, VALUES, LINES, UNITS, NOTES, PIECE_COUNT };

void table_save(const Reading *reading, Table *table, const CacheEntry *entry) {
    if (!*entry->path.text) return;
    Buffer units = {0};
    for (const Column *column = table->columns; column < table->columns + table->width; column++)
        buffer_printf(&units, "%s\n", column->unit ? column->unit->name : "");
    Saved saved = {*table, reading->working_bytes};
    Piece pieces[PIECE_COUNT] = {{&saved, sizeof saved},
                                 {table->columns, table->width * sizeof(Column)},
                                 {table->values, table->rows * table->width * sizeof(double)},
                                 {table->lines, table->rows * sizeof(size_t)},
                                 {units.data, units.size},
                                 {reading->notes.data, reading->notes.size}};
    cache_save(entry, pieces, PIECE_COUNT);
    buffer_free(&units);
}

bool table_load(Reading *reading, Table *table, const CacheEntry *entry) {
    Piece pieces[PIECE_COUNT];
    if (!cache_load(entry, pieces, PIECE_COUNT)) return false;
    const Saved *saved = pieces[SAVED].bytes;
    *table = saved->table;
    table->columns = pieces[COLUMNS].bytes;
    table->values = pieces[VALUES].bytes;
    table->lines = pieces[LINES].bytes;
    char *units = pieces[UNITS].bytes;
    for (size_t i = 0; i < table->width; i++) table->columns[i].unit = unit_named(strsep(&units, "\n"));
    reading->working_bytes = saved->working_bytes;
    buffer_add(&reading->notes, pieces[NOTES].bytes, pieces[NOTES].size);
    free(pieces[SAVED].bytes);
    free(pieces[UNITS].bytes);
    free(pieces[NOTES].bytes);
    return true;
}

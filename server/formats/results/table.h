/* A CSV file that grows by whole rows during the run: gauges.csv and history.csv. */
#ifndef SERVER_FORMATS_RESULTS_TABLE_H
#define SERVER_FORMATS_RESULTS_TABLE_H

#include "server/base/files.h"

/* A zeroed table is closed, and flushing or closing it does nothing. */
typedef struct {
    Path path;
    bool is_open;
    int file;
    int64_t bytes; /* in the file */
    Buffer rows;   /* not yet in it */
} Table;

/* Keeps the first `bytes` of the file, as a checkpoint counted them; 0 starts it afresh. */
bool table_open(Table *table, const char *folder, const char *name, int64_t bytes, Error *error);
bool table_flush(Table *table, Error *error);
void table_close(Table *table);

#endif

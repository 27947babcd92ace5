/* The times of a table's rows, from one column or several. */
#ifndef SERVER_FORMATS_INPUTS_TIMES_H
#define SERVER_FORMATS_INPUTS_TIMES_H

#include "server/formats/inputs/table.h"

enum { MOST_TIME_COLUMNS = 6 };

typedef struct {
    size_t columns[MOST_TIME_COLUMNS], count;
    bool are_dates;
} TimeColumns;

/* Finds the columns, and leaves the whole time in the first: in seconds if they are dates, or else as it was. */
bool times_gather(Reading *reading, Table *table, TimeColumns *times);

/* Turns those times, once they are in rising order, into seconds of the run. */
bool times_convert(Reading *reading, const Table *table, const TimeColumns *times, double *values, size_t count);

#endif

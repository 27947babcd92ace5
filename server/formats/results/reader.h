/* Reads the frames of a result folder, as they stood when it was opened. One thread at a time. */
#ifndef SERVER_FORMATS_RESULTS_READER_H
#define SERVER_FORMATS_RESULTS_READER_H

#include "server/formats/results/catalogue.h"

typedef struct Reader Reader;

Reader *reader_open(const char *folder, Error *error);
void reader_close(Reader *reader);
const Catalogue *reader_catalogue(const Reader *reader);

/* Turns a frame counted from the end into one counted from 0, and checks that it is there. */
bool reader_find_frame(const Reader *reader, int64_t *frame, Error *error);
const StoredField *reader_find_field(const Reader *reader, const char *name, Error *error);

typedef struct {
    const StoredField *field[MOST_FIELDS];
    int count;
} FieldList;

/* `names` has commas between; NULL takes every field. */
bool reader_find_fields(const Reader *reader, const char *names, FieldList *list, Error *error);

bool reader_time(Reader *reader, int64_t frame, double *time, Error *error);
bool reader_read(Reader *reader, const ArrayShape *array, int64_t frame, const Lattice *cells, double *values,
                 Error *error);

/* Walks through the grid in the order of its packed values, in bands one chunk thick, so that each
 * chunk is decoded once. Start with a zeroed `band`; the first is the largest. */
bool reader_next_band(const Reader *reader, UndBox *band);

#endif

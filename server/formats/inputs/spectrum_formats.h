/* The readers of each format of spectrum, and what they share. */
#ifndef SERVER_FORMATS_INPUTS_SPECTRUM_FORMATS_H
#define SERVER_FORMATS_INPUTS_SPECTRUM_FORMATS_H

#include "server/formats/inputs/lines.h"
#include "server/formats/inputs/spectrum.h"

enum { MOST_COMPONENTS = 100000, MOST_DENSITIES = 1 << 22 };

/* ---- fortran_records.c: a text read as Fortran reads lists ---- */

typedef struct {
    Reading *reading;
    Lines lines;
    const char *separators;
} Records;

Records records_of(Reading *reading, const char *text);
bool records_next_line(Records *records); /* passes over comments */
Span records_first_word(const Records *records);
size_t records_leading_numbers(const Records *records, double *values, size_t most); /* of the present line */

/* From the next lines, of which the last may go on with a remark. `what` names them in an error. */
bool records_read(Records *records, const char *what, double *values, size_t count);
bool records_read_count(Records *records, const char *what, size_t most, size_t *count);

/* ---- spectrum_tables.c ---- */

void spectrum_allocate_table(Spectrum *spectrum, size_t frequencies, size_t directions);

/* Spreads each frequency's density normally about its direction, in degrees from +x. */
bool spectrum_spread_out(Reading *reading, Spectrum *spectrum, const double *directions, const double *spreads);

double sector_of(const double *directions, size_t count); /* their spacing, or NaN if it is uneven */

/* Sorts a table by frequency, refuses impossible values, and fills in spectrum->sea. */
bool spectrum_finish(Reading *reading, Spectrum *spectrum);

/* ---- The formats ---- */

bool is_swan(Records records);
bool swan_read(Records *records, Spectrum *spectrum);

bool is_celeris(Records records);
bool celeris_read(Records *records, Spectrum *spectrum);
UndWaveComponent celeris_component(const double row[4]);

bool is_funwave(Records records);
bool funwave_read(Records *records, Spectrum *spectrum);

bool spectrum_columns_read(Reading *reading, const char *text, Spectrum *spectrum);

#endif

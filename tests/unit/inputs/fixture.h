/* Writes a file, and reads it as the job decoder would. */
#ifndef TESTS_UNIT_INPUTS_FIXTURE_H
#define TESTS_UNIT_INPUTS_FIXTURE_H

#include "server/formats/inputs/loader.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

/* This test's one scratch file, which has no extension. */
const char *scratch_path(void);
void write_bytes(const void *bytes, size_t size);
void write_text(const char *text);

UndGrid line_grid(double min, double max, int64_t cells);
UndGrid plane_grid(double x_min, double x_max, int64_t columns, double y_min, double y_max, int64_t rows);
double centre(const UndGrid *grid, int axis, int64_t cell);

typedef struct {
    bool ok;
    JobInput input;
    json_t *source; /* the options, and those that the reader added */
    const char *notes;
} Opened;

/* `options` are the members of a JSON object, in single quotes. The result lasts until the next call. */
const Opened *open_field_at(const char *pointer, const char *options, UndGrid grid, InputLoader *loader);
const Opened *open_bed(const char *options, UndGrid grid);
const Opened *open_series_at(const char *pointer, const char *options);
const Opened *open_waves(const char *options);
const Opened *open_level(const char *options);
const Opened *open_spectrum(const char *options);
const Opened *open_motion(const char *options, UndGrid grid);

double field_at(const Opened *opened, double x, double y);
double series_at(const Opened *opened, double time);

/* No mirror image, transposition or shift of this bed equals it, and bilinear interpolation is exact. */
double lopsided(double x, double y);

/* Its values at the centres of `grid`, a row a line. Free it. */
char *lopsided_rows(UndGrid grid, bool north_first, const char *separator);
void expect_lopsided(const Opened *opened, UndGrid grid);

#define expect_near(value, expected, tolerance)                                                                        \
    cr_expect(fabs((value) - (expected)) <= (tolerance), "%.15g is not %.15g", (double)(value), (double)(expected))
#define expect_words(text, words) cr_expect(strstr(text, words), "\"%s\" lacks \"%s\"", text, words)

void expect_refusal(const Opened *opened, const char *words);

#endif

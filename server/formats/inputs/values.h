/* From a file's numbers to the job's: holes, units, sign, scale and offset. */
#ifndef SERVER_FORMATS_INPUTS_VALUES_H
#define SERVER_FORMATS_INPUTS_VALUES_H

#include "server/formats/inputs/raster.h"

typedef struct {
    double min, max; /* NaN if all are holes */
    size_t holes, first_hole;
} Range;

Range values_range(const double *values, size_t count, size_t stride);

/* What has been seen of the file's own numbers, before any are interpolated. */
typedef struct {
    double nodata;
    unsigned markers; /* a bit for each usual marker of holes that was among them */
    double min, max;  /* of the others */
} Screen;

Screen screen_start(const Reading *reading);
void screen_values(Screen *screen, double *values, size_t count); /* the option's holes become NaN */

/* `values` are screened ones, or interpolated among such. Those that are not finite stay. */
bool values_convert(Reading *reading, const Statements *statements, Quantity quantity, const Screen *screen,
                    double *values, size_t count);

#endif

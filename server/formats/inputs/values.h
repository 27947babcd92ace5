/* From a file's numbers to the job's: holes, units, sign, scale and offset. */
#ifndef SERVER_FORMATS_INPUTS_VALUES_H
#define SERVER_FORMATS_INPUTS_VALUES_H

#include "server/formats/inputs/raster.h"

typedef struct {
    double min, max; /* NaN if all are holes */
    size_t holes, first_hole;
} Range;

Range values_range(const double *values, size_t count, size_t stride);

/* Holes come out as NaN. */
bool values_convert(Reading *reading, const Statements *statements, Quantity quantity, double *values, size_t count);

#endif

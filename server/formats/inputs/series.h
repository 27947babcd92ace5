/* A time series from a file. */
#ifndef SERVER_FORMATS_INPUTS_SERIES_H
#define SERVER_FORMATS_INPUTS_SERIES_H

#include "server/formats/inputs/raster.h"

/* `series` gets one row, with seconds along x and no holes. Free it whether or not this fails. */
bool series_read(Reading *reading, const char *path, Quantity quantity, Raster *series);

#endif

/* GeoTIFF: one band of a raster of numbers, in tiles or strips, with any compression that libtiff knows. */
#ifndef SERVER_FORMATS_INPUTS_GEOTIFF_H
#define SERVER_FORMATS_INPUTS_GEOTIFF_H

#include "server/formats/inputs/source.h"

bool geotiff_open(Reading *reading, const char *path, Source *source);

#endif

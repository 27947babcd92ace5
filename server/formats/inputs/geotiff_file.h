/* Shared by the parts of the GeoTIFF reader. */
#ifndef SERVER_FORMATS_INPUTS_GEOTIFF_FILE_H
#define SERVER_FORMATS_INPUTS_GEOTIFF_FILE_H

#include "server/formats/inputs/source.h"
#include "server/formats/maps/tiff_library.h"

typedef struct {
    TiffFile file;
    uint32_t size[2];
    uint16_t band, bands; /* the first from 0 */
    bool falling[2];      /* x or y, as the columns or rows go on */
    bool declares_nodata; /* which may be NaN */
    double nodata, scale, offset;
} GeotiffImage;

/* In geotiff_tags.c: the axes, the coordinate system, and what the values mean. */
bool geotiff_read_tags(Reading *reading, GeotiffImage *image, Source *source);

#endif

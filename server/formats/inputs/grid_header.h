/* The headers of grids in text: ESRI ASCII, GeoClaw topo types 2 and 3 and dtopo types 2 and 3, GRASS and Surfer. */
#ifndef SERVER_FORMATS_INPUTS_GRID_HEADER_H
#define SERVER_FORMATS_INPUTS_GRID_HEADER_H

#include "server/formats/inputs/lines.h"

typedef enum { HEADER_ESRI, HEADER_GEOCLAW, HEADER_DTOPO, HEADER_GRASS, HEADER_SURFER } HeaderStyle;

typedef struct {
    HeaderStyle style;
    size_t count[3];          /* along x, y and time */
    double first[3], step[3]; /* of the points */
    double nodata, multiplier;
    bool north_first;
} GridHeader;

bool grid_header_detect(const char *text);

/* Leaves `lines` on the header's last line. */
bool grid_header_read(Reading *reading, Lines *lines, GridHeader *header);

#endif

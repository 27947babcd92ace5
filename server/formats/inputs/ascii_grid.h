/* ESRI ASCII grids and GeoClaw topo files of types 2 and 3: a header of keywords, then rows from north to south. */
#ifndef SERVER_FORMATS_INPUTS_ASCII_GRID_H
#define SERVER_FORMATS_INPUTS_ASCII_GRID_H

#include "server/formats/inputs/raster.h"

bool ascii_grid_detect(const char *text);
bool ascii_grid_read(Reading *reading, const char *text, Raster *raster, Statements *statements);

#endif

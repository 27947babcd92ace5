/* Grids in NetCDF files, found by their shape rather than by the names of their variables. A damaged file
 * can crash libnetcdf, so a child process does the reading. */
#ifndef SERVER_FORMATS_INPUTS_NETCDF_GRID_H
#define SERVER_FORMATS_INPUTS_NETCDF_GRID_H

#include "server/formats/inputs/source.h"

bool netcdf_grid_open(Reading *reading, const char *path, Source *source, Opening opening);

#endif

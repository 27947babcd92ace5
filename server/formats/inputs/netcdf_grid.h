/* Grids in NetCDF files, found by their shape rather than by the names of their variables. A damaged file
 * can crash libnetcdf, so a child process does the reading. */
#ifndef SERVER_FORMATS_INPUTS_NETCDF_GRID_H
#define SERVER_FORMATS_INPUTS_NETCDF_GRID_H

#include "server/formats/inputs/raster.h"

typedef struct NetcdfGrid NetcdfGrid;

/* Reads the axes alone, since a grid of the globe is far larger than the part a job needs. `variables`,
 * unless NULL, gets the names that "variable" could take, and the first is then read if nothing else decides. */
NetcdfGrid *netcdf_grid_open(Reading *reading, const char *path, Raster *raster, Statements *statements,
                             json_t *variables);

/* Reads, once, the values of the points from first[axis] on that `raster` has kept. */
bool netcdf_grid_read(Reading *reading, NetcdfGrid *grid, const size_t first[2], Raster *raster);
void netcdf_grid_close(NetcdfGrid *grid);

#endif

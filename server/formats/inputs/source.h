/* An input file of any format, told by its content. */
#ifndef SERVER_FORMATS_INPUTS_SOURCE_H
#define SERVER_FORMATS_INPUTS_SOURCE_H

#include "server/formats/inputs/netcdf_grid.h"
#include "server/formats/inputs/table.h"

typedef struct {
    bool is_table;
    Table table; /* what it means is for the caller to decide */
    Raster raster;
    Statements statements;
    NetcdfGrid *netcdf; /* if set, the raster's values are still to be read */
} Source;

/* Close it whether or not this fails. For `variables` see netcdf_grid_open. */
bool source_open(Reading *reading, const char *path, Source *source, json_t *variables);
void source_close(Source *source);

#endif
